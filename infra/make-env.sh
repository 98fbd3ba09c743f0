#!/bin/sh
# Writes .env, with new random secrets, for docker-compose.yml.
set -eu
cd "$(dirname "$0")/.."
if [ -e .env ]; then
  echo "There is a .env already. The database keeps the password that it was made with, so it is left as it is." >&2
  exit 1
fi

secret() { od -An -N24 -tx1 /dev/urandom | tr -d ' \n'; }
umask 077
cat > .env <<END
POSTGRES_PASSWORD=$(secret)
REDIS_PASSWORD=$(secret)
KAFKA_PASSWORD=$(secret)
NOTCHWATCH_TOKEN=nw_$(secret)
END
echo "Wrote .env. Next: docker compose up --build --wait"
