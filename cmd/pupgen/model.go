package main

import "github.com/urfave/cli/v2"

func modelCommands() []*cli.Command {
	return nil
}
