"""Starts Streamlit for this machine alone."""

import os
import socket
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import streamlit as st

from covidtown.charts import style
from covidtown.errors import InputError
from covidtown.lab.internals import keep_offline
from covidtown.lab.limits import MAX_UPLOAD_MB
from covidtown.lab.work import CLOSING
from covidtown.simulation import compile_kernels
from covidtown.simulation.limits import check_whole_number

ADDRESS = "127.0.0.1"
SCRIPT = Path(__file__).with_name("script") / "lab_script.py"

# These outrank the user's own Streamlit settings.
OPTIONS: dict[str, Any] = {
    "server.address": ADDRESS,
    "server.allowedHosts": [ADDRESS, "localhost"],
    "server.baseUrlPath": "",
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.headless": True,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": MAX_UPLOAD_MB,
    "browser.gatherUsageStats": False,
    "client.toolbarMode": "minimal",
    "client.showErrorLinks": False,
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.fastReruns": False,  # or two redraws of one tab would run at once
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after each redraw stalls the page
    "theme.base": "light",
    "theme.font": "sans-serif",
    "theme.baseFontSize": 15,
    "theme.primaryColor": style.PALETTE[0],
    "theme.textColor": style.INK,
}


def serve(port: int, folder: Path) -> None:
    """Serve the page until Ctrl-C, which is passed on as KeyboardInterrupt."""
    check_port(port)
    compile_kernels(["baseline", "covid-2020"])
    import_module("covidtown.lab.page")  # so that the first visit is quick
    keep_offline()
    print(f"Open http://{ADDRESS}:{port}", flush=True)
    print("Ctrl-C stops the lab.", file=sys.stderr)
    sys.argv = [str(SCRIPT), str(folder)]  # Streamlit takes these as the script's own
    try:
        st.App(SCRIPT).run(config=OPTIONS | {"server.port": port})
    finally:
        CLOSING.set()
    raise KeyboardInterrupt  # if Streamlit took the signal, and returned


def check_port(port: int) -> None:
    check_whole_number("--port", port, 1, 65_535)
    with socket.socket() as probe:
        if os.name != "nt":  # a port that was just left is free; on Windows this would share one
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((ADDRESS, port))
        except OSError as error:
            raise InputError(
                f"--port: port {port} cannot be used ({error.strerror}). If a lab is running "
                f"there, open http://{ADDRESS}:{port}. Otherwise choose another with --port."
            ) from None
