include("../manifest.py")
module("board.py")
package("pico", files=["board.py"], base_path="..")
