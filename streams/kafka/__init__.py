"""The cluster mode: events between gateways, workers and the API node travel on Kafka."""
