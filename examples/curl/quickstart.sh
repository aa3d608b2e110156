#!/usr/bin/env bash
# quickstart.sh [HOST:PORT of a broker's HTTP]
set -euo pipefail
shop=http://${1:-127.0.0.1:7421}/v1/collections/example-curl

call() {
  curl --silent --show-error --fail-with-body --write-out '\n' -H 'Content-Type: application/json' "$@"
}

call -X PUT "$shop" -d '{"fields": {"name": {"type": "text"}, "price": {"type": "double"}}}'
call -X PUT "$shop/documents/1" -d '{"name": "red shoes", "price": 49.5}'
call "$shop/documents" --data-binary @- <<'LINES'
{"id": "2", "name": "red socks", "price": 200}
{"id": "3", "name": "blue shoes", "price": 60}
LINES
call "$shop/search" -d '{"query": "red", "filter": "price:<100"}'
call -X DELETE "$shop"
