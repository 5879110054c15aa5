-- Gives each service a role and a schema of its own, and nothing else. Safe to run again, which also sets the passwords.
--
-- Run it in Weir's database as a user who may create roles. Each password arrives as the session setting
-- weir.ROLE_password, so the same plain SQL serves psql, the postgres image's init folder and `weir up`:
--
--   PGOPTIONS="-c weir.firehose_ingest_password=... -c weir.network_crawler_password=..." psql -d weir -f roles.sql
DO $$
DECLARE
  service text;
  secret text;
  setting text;

  -- These belong to the roles, so that they hold on any server and behind a pooler.
  settings text[] := ARRAY[
    'work_mem = ''16MB''',
    -- The default cost is that of a spinning disk.
    'random_page_cost = 1.1',
    -- Compiling one of Weir's queries takes longer than running it.
    'jit = off',
    -- This frees the locks of a replica that froze in a transaction.
    'idle_in_transaction_session_timeout = ''30s'''
  ];
BEGIN
  EXECUTE format('REVOKE ALL ON DATABASE %I FROM PUBLIC', current_database());
  REVOKE ALL ON SCHEMA public FROM PUBLIC;

  FOREACH service IN ARRAY ARRAY[
    'firehose_ingest', 'network_crawler', 'activity_fanout', 'query_api', 'dedup_proxy', 'retention_janitor'
  ] LOOP
    secret := current_setting(format('weir.%s_password', service), true);
    IF coalesce(secret, '') = '' THEN
      RAISE EXCEPTION 'The setting weir.%_password is missing.', service;
    END IF;

    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = service) THEN
      EXECUTE format('CREATE ROLE %I', service);
      -- A managed server's administrator is no superuser, and can give a schema only to a role that it belongs to.
      EXECUTE format('GRANT %I TO CURRENT_USER', service);
    END IF;

    EXECUTE format('ALTER ROLE %I LOGIN PASSWORD %L', service, secret);
    EXECUTE format('ALTER ROLE %I SET search_path = %I', service, service);
    FOREACH setting IN ARRAY settings LOOP
      EXECUTE format('ALTER ROLE %I SET %s', service, setting);
    END LOOP;

    EXECUTE format('GRANT CONNECT, TEMPORARY ON DATABASE %I TO %I', current_database(), service);
    EXECUTE format('CREATE SCHEMA IF NOT EXISTS %I AUTHORIZATION %I', service, service);
  END LOOP;
END
$$;
