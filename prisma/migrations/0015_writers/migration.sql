-- Earlier releases look at the migrations only when they start. One that is left running would file rating changes under keys
-- that are no longer looked up, and would clear alerts that it does not know. See packages/store/src/database/writers.ts.
CREATE FUNCTION refuse_other_writers() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('notchwatch.writer', true) IS DISTINCT FROM '2' THEN
        -- Not a data error, which ingestion would take for a bad message and send to the dead letters.
        RAISE EXCEPTION 'This book has been upgraded, and an older notchwatch may not write to it. Stop this process, and start the new release.'
            USING ERRCODE = 'object_not_in_prerequisite_state',
                  HINT = 'To change ' || TG_TABLE_NAME || ' by hand, first run: SET notchwatch.writer = 2';
    END IF;
    RETURN NULL;
END $$;

DO $$
DECLARE guarded text;
BEGIN
    FOREACH guarded IN ARRAY ARRAY['events', 'subjects', 'assessments', 'alerts', 'reviews', 'audit_trail', 'outbox', 'feeds', 'notices', 'deliveries'] LOOP
        EXECUTE format('CREATE TRIGGER writer_is_current BEFORE INSERT OR UPDATE OR DELETE ON %I
                        FOR EACH STATEMENT EXECUTE FUNCTION refuse_other_writers()', guarded);
    END LOOP;
END $$;
