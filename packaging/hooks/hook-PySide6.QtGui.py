"""PyInstaller's hook, less the unwanted plugins. Dropped this early, they bring in no libraries, such as GTK."""

from pathlib import Path

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

from contents import is_wanted

hiddenimports, binaries, datas = add_qt6_dependencies(__file__)
binaries = [(file, folder) for file, folder in binaries if is_wanted(str(Path(folder, Path(file).name)))]
