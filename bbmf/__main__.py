from bbmf.cli import main

main(prog_name="bbmf")
