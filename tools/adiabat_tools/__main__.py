from adiabat_tools.cli import main

raise SystemExit(main())
