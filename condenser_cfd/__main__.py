from condenser_cfd.cli import main

raise SystemExit(main())
