"""The disk image's window, for dmgbuild, which supplies `defines`."""

files = [defines["app"]]  # noqa: F821
symlinks = {"Applications": "/Applications"}
icon_locations = {"JointEnrich.app": (140, 120), "Applications": (500, 120)}
background = "builtin-arrow"
format = "ULFO"
