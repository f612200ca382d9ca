"""What is read off a run without changing it: stocks, who pays and the transmission tree.

Start at `stocks.py`.
"""
