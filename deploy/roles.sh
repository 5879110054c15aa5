#!/bin/sh
# Waits for PostgreSQL, and runs roles.sql with the passwords of `weir secrets`. The usual PG* variables name the server.
set -eu

PGOPTIONS=
for role in firehose_ingest network_crawler activity_fanout query_api dedup_proxy retention_janitor; do
  variable=$(echo "${role}_password" | tr '[:lower:]' '[:upper:]')
  password=$(printenv "$variable") || { echo "$variable is not set." >&2; exit 1; }
  PGOPTIONS="$PGOPTIONS -c weir.${role}_password=$password"
done

until pg_isready; do sleep 1; done
PGOPTIONS=$PGOPTIONS exec psql --no-psqlrc --set ON_ERROR_STOP=1 --file "$(dirname "$0")/roles.sql"
