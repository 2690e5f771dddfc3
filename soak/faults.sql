-- Added to the example's database from outside.
CREATE SCHEMA soak;

-- Written in the same transaction as each change, so it lists exactly what was committed, also
-- for todos that were deleted later.
CREATE TABLE soak.writes (operation text, todo_id integer, user_id text, title text);

CREATE FUNCTION soak.record_write() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE todo todos := coalesce(NEW, OLD);
BEGIN
  INSERT INTO soak.writes VALUES (TG_OP, todo.id, todo.user_id, todo.title);
  RETURN NULL;
END $$;

CREATE TRIGGER record_write AFTER INSERT OR UPDATE OR DELETE ON todos
  FOR EACH ROW EXECUTE FUNCTION soak.record_write();

-- Sequences count the failures, as they are not rolled back.
CREATE SEQUENCE soak.failed_requests MINVALUE 0;
CREATE SEQUENCE soak.failed_jobs MINVALUE 0;
SELECT nextval('soak.failed_requests'), nextval('soak.failed_jobs');

CREATE FUNCTION soak.fail_sometimes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF random() < 0.05 THEN
    PERFORM nextval(TG_ARGV[0]);
    RAISE 'injected commit failure';
  END IF;
  RETURN NULL;
END $$;

-- Deferred, so every statement succeeds and COMMIT is what fails.
CREATE CONSTRAINT TRIGGER fail_sometimes AFTER INSERT OR UPDATE OR DELETE ON todos
  INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION soak.fail_sometimes('soak.failed_requests');
CREATE CONSTRAINT TRIGGER fail_sometimes AFTER INSERT ON points
  INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION soak.fail_sometimes('soak.failed_jobs');
