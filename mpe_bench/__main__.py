from mpe_bench.cli import main

main()
