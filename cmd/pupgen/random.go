package main

import "github.com/urfave/cli/v2"

func randomCommand() *cli.Command {
	return &cli.Command{Name: "random"}
}
