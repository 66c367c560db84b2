"""The command line: a file per subcommand, with arguments and messages only."""
