"""Wire the board to the instrument and run it, unless an update is under way."""

import os

if "maintenance" in os.listdir():
    print("Adiabat is in maintenance: outputs off, no watchdog. Finish with: adiabat flash")
else:
    from adiabat.app import App

    import board

    app = App(board)
    app.run()
