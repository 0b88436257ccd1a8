# What every board freezes. Build with FROZEN_MANIFEST naming a board's own manifest.py.
include("$(PORT_DIR)/boards/manifest.py")  # mounts the flash, and brings onewire and ds18x20
package("adiabat", base_path="../firmware")
module("boot.py", base_path="../firmware")
module("main.py", base_path="../firmware")
