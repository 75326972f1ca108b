"""What probes and gateways say to each other, as docs/probe-protocol.md lays it down."""
