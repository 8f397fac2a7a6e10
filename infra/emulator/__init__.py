"""Runs `template.yaml` on MiniStack, an AWS emulator, for the tests and for `sam local invoke`."""
