from spiderrepro.cli import main

main()
