"""The households, ages, friendships and habits that only the paper's town has (section 3)."""
