from seirdocs.cli.app import main

main()
