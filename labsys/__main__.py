from labsys.cli import main

raise SystemExit(main())
