package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/pup"
)

// instanceFlags are the flags of every command that reads an instance.
func instanceFlags() []cli.Flag {
	return []cli.Flag{&cli.StringFlag{Category: "Instance", Name: "p", Usage: "open `N` sites, whatever the file says"}}
}

// loadInstance reads the instance at path as the flags say, and prints its notes.
func loadInstance(c *cli.Context, path string) (*pup.Instance, error) {
	return nil, errors.ErrUnsupported
}
