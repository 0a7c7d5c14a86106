from ui.shell.recovery import watch_over

__all__ = ["watch_over"]
