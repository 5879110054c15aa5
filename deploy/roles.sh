#!/bin/sh
# Runs roles.sql with the passwords of `weir secrets`. The usual PG* variables name the server, which may be a pooler.
set -eu

# The passwords travel as settings of the one transaction, since a pooler refuses them as start-up options.
settings=
for role in firehose_ingest network_crawler activity_fanout query_api dedup_proxy retention_janitor; do
  variable=$(echo "${role}_password" | tr '[:lower:]' '[:upper:]')
  printenv "$variable" >/dev/null || { echo "$variable is not set." >&2; exit 1; }
  settings="$settings
\\getenv secret $variable
SET LOCAL weir.${role}_password = :'secret';"
done

# When the time is up, psql tries all the same, because its error names the cause.
deadline=$(($(date +%s) + ${ROLES_WAIT_SECONDS:-60}))
until pg_isready --quiet || [ "$(date +%s)" -ge "$deadline" ]; do sleep 1; done

if ! printf '%s\n' "$settings" | PGCONNECT_TIMEOUT=10 psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 \
  --single-transaction --file - --file "$(dirname "$0")/roles.sql"; then
  echo "The roles were not set up. PGHOST is '${PGHOST-}', PGPORT '${PGPORT-}', PGDATABASE '${PGDATABASE-}' and PGUSER '${PGUSER-}'." >&2
  exit 1
fi
echo "Every service has its role."
