-- Written by release dba0099, running `program_dba0099.py fill`. The data is synthetic.
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.beaten (
    id bytea NOT NULL,
    site_id text NOT NULL,
    kind text NOT NULL,
    key text NOT NULL,
    stamp text NOT NULL,
    worker_id text,
    starts double precision,
    ends double precision,
    body text,
    until double precision NOT NULL
);
CREATE TABLE public.dead_letters (
    id text NOT NULL,
    site_id text NOT NULL,
    reason text NOT NULL,
    message text NOT NULL,
    topic text NOT NULL,
    partition bigint,
    "offset" bigint,
    received_at double precision NOT NULL,
    waiting boolean NOT NULL,
    original bytea NOT NULL,
    wrapping text
);
CREATE TABLE public.drafts (
    site_id text NOT NULL,
    week_start date NOT NULL,
    id text NOT NULL,
    base_revision bigint NOT NULL,
    author text NOT NULL,
    changed_at double precision NOT NULL,
    steps json NOT NULL
);
CREATE TABLE public.facts (
    id bytea NOT NULL,
    site_id text NOT NULL,
    kind text NOT NULL,
    key text NOT NULL,
    stamp text NOT NULL,
    worker_id text,
    starts double precision,
    ends double precision,
    body text
);
CREATE TABLE public.feed (
    id bigint NOT NULL,
    topic text NOT NULL,
    value bytea NOT NULL,
    sent_at double precision NOT NULL,
    key text
);
CREATE SEQUENCE public.feed_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.feed_id_seq OWNED BY public.feed.id;
CREATE TABLE public.future_events (
    site_id text NOT NULL,
    stamp text NOT NULL,
    about text NOT NULL,
    "time" double precision NOT NULL,
    received_at double precision NOT NULL
);
CREATE TABLE public.journal (
    id bigint NOT NULL,
    site_id text NOT NULL,
    author text NOT NULL,
    action text NOT NULL,
    event_id text NOT NULL,
    about text NOT NULL,
    note text NOT NULL,
    at double precision NOT NULL,
    worker_id text
);
CREATE SEQUENCE public.journal_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.journal_id_seq OWNED BY public.journal.id;
CREATE TABLE public.links (
    site_id text NOT NULL,
    worker_id text NOT NULL,
    digest bytea NOT NULL,
    calendar_digest bytea NOT NULL,
    made_at double precision NOT NULL
);
CREATE TABLE public.marks (
    site_id text NOT NULL,
    worker_id text NOT NULL,
    changes bigint NOT NULL,
    since double precision NOT NULL
);
CREATE TABLE public.models (
    site_id text NOT NULL,
    worker_id text NOT NULL,
    quality double precision,
    body bytea NOT NULL
);
CREATE TABLE public.outbox (
    id bigint NOT NULL,
    topic text NOT NULL,
    key text NOT NULL,
    value bytea NOT NULL,
    slot text,
    version bigint DEFAULT '0'::bigint NOT NULL,
    due_at double precision NOT NULL,
    latest_at double precision NOT NULL,
    trace text
);
CREATE SEQUENCE public.outbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.outbox_id_seq OWNED BY public.outbox.id;
CREATE TABLE public.revisions (
    site_id text NOT NULL,
    week_start date NOT NULL,
    revision bigint NOT NULL,
    made_at double precision NOT NULL,
    published_at double precision,
    result bytea NOT NULL,
    problem bytea NOT NULL,
    trace text,
    redactions bigint DEFAULT '0'::bigint NOT NULL
);
CREATE TABLE public.seen (
    id bytea NOT NULL,
    digest bytea NOT NULL,
    day integer DEFAULT 20812 NOT NULL
);
CREATE TABLE public.sites (
    id text NOT NULL,
    next_week date,
    next_deadline double precision,
    version bigint DEFAULT '0'::bigint NOT NULL,
    retrain_attempts bigint DEFAULT '0'::bigint NOT NULL,
    retrained_at double precision,
    model_quality double precision,
    published_at double precision,
    gap double precision,
    uncovered_hours double precision,
    wage_cost double precision,
    fairness_cost double precision,
    overlap double precision,
    trace text,
    last_day date,
    deleted boolean DEFAULT false NOT NULL,
    pruned_at double precision DEFAULT '0'::double precision NOT NULL,
    kept_from double precision,
    dropped_through date,
    dropped_revision bigint DEFAULT '0'::bigint NOT NULL,
    heard bigint DEFAULT '0'::bigint NOT NULL,
    forecast_error double precision,
    backtest_error double precision
);
CREATE TABLE public.staff_requests (
    site_id text NOT NULL,
    id text NOT NULL,
    kind text NOT NULL,
    state text NOT NULL,
    worker_id text NOT NULL,
    note text NOT NULL,
    starts double precision NOT NULL,
    ends double precision NOT NULL,
    changed_at double precision NOT NULL,
    eligible json NOT NULL,
    taker_id text
);
CREATE TABLE public.tokens (
    name text NOT NULL,
    digest bytea NOT NULL,
    scopes json NOT NULL,
    sites json,
    made_at double precision NOT NULL,
    revoked_at double precision
);
CREATE TABLE public.weeks (
    site_id text NOT NULL,
    week_start date NOT NULL,
    state text NOT NULL,
    message text NOT NULL,
    due_at double precision NOT NULL,
    open_until double precision NOT NULL,
    requested_at double precision NOT NULL,
    as_of double precision NOT NULL,
    queued_at double precision NOT NULL,
    asked bigint NOT NULL,
    requested bigint NOT NULL,
    answered bigint NOT NULL,
    attempts bigint NOT NULL,
    starts bigint NOT NULL,
    overtaken bigint NOT NULL,
    revision bigint NOT NULL,
    published bigint NOT NULL,
    has_open_shifts boolean NOT NULL,
    in_hindsight boolean NOT NULL,
    trace text,
    advice text,
    stage text,
    stage_at double precision
);
ALTER TABLE ONLY public.feed ALTER COLUMN id SET DEFAULT nextval('public.feed_id_seq'::regclass);
ALTER TABLE ONLY public.journal ALTER COLUMN id SET DEFAULT nextval('public.journal_id_seq'::regclass);
ALTER TABLE ONLY public.outbox ALTER COLUMN id SET DEFAULT nextval('public.outbox_id_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0003');
INSERT INTO public.beaten VALUES ('\xaab048b48b56a47397e3353d04451aa5', 'kiosk', 'worker', 'ann', '171452163500000000235b82632f6', 'ann', NULL, NULL, '{"hourly_rate":["171452163500000000235b82632f6",10.0],"id":["171452163500000000235b82632f6","ann"],"name":["171452163500000000235b82632f6","Ann Quill"],"roles":["171452163500000000235b82632f6",["till"]]}', 3229286400);
INSERT INTO public.beaten VALUES ('\x5e961113324a7ca7703af8ccb4a8f7d3', 'kiosk', 'worker', 'ann', '171452164300000000243b82632f6', 'ann', NULL, NULL, '{"hourly_rate":["171452164300000000243b82632f6",15.0],"id":["171452164300000000243b82632f6","ann"]}', 3229286400);
INSERT INTO public.dead_letters VALUES ('1b010d0f9067d09b', 'bar', 'conflict', '1 broken rule must be confirmed: Cy Marsh works Sun 13 Mar 09:00 to 11:00, 4 h under the shortest shift of 6 h. (min_shift_hours-0eead9fb)', 'http', NULL, 1, 1798160126.7620862, true, '\x785e5d50cb8ac3300cfc179d9b20bb8f65f31d3ded528213ab1bd3a40e92935242ffbd725a282ce820cd683492169091da995842bc4205a644d840f09a5aab99c4895bd26ae4f8c76e5028ddc70c4817cea98f7128a5edc84f3d95e443225fce267785217759b4bb02f7059a2362a561ed8fb2de2507d502a2827a756b1c2b7e23bad4921ca7557b30056e0bfc52a6714235d31c5e8bee3690dd04aadf05dc3911afe3fe29cdf688dfd91531bbd275bdeb3d5649633ee42df285f8b54c7b87c7e3a44774949f324e4d1fa453ec093b5159d4', '{"key_base64": null, "headers": [{"name": "content-type", "value_base64": "YXBwbGljYXRpb24veC1uZGpzb24="}], "timestamp": 1798160126.7620862}');
INSERT INTO public.dead_letters VALUES ('c9f54f5dadcd6663', 'stall', 'invalid', 'data.worker: Field required', 'http', NULL, 1, 1798160128.9134326, true, '\x785eab562ace2c498dcf4c51b2522a2e49ccc951aa0500440d06bc', '{"key_base64": null, "headers": [{"name": "ce-specversion", "value_base64": "MS4w"}, {"name": "ce-id", "value_base64": "YmluYXJ5"}, {"name": "ce-source", "value_base64": "cHJvZ3JhbQ=="}, {"name": "ce-type", "value_base64": "c2hpZnRsb29tLndvcmtlci51cGRhdGVkLnYx"}, {"name": "content-type", "value_base64": "YXBwbGljYXRpb24vanNvbg=="}, {"name": "traceparent", "value_base64": "MDAtMGFmNzY1MTkxNmNkNDNkZDg0NDhlYjIxMWM4MDMxOWMtYjdhZDZiNzE2OTIwMzMzMS0wMQ=="}], "timestamp": 1798160128.9134326}');
INSERT INTO public.dead_letters VALUES ('6ac0f135d8236d30', 'bar', 'invalid', '', 'http', NULL, 1, 1798160128.9306724, false, '\x785e030000000001', NULL);
INSERT INTO public.drafts VALUES ('bar', '2061-03-07', '0123456789abcdef', 5, 'administrator', 1798160126.95278, '[[{"before": null, "after": {"start": "2061-03-12T09:00:00Z", "end": "2061-03-12T15:00:00Z", "worker_id": "ann", "duties": [{"start": "2061-03-12T09:00:00Z", "end": "2061-03-12T15:00:00Z", "role": "till"}], "breaks": [], "pinned": false}, "pin": true}]]');
INSERT INTO public.facts VALUES ('\xaa0d3c010fb1c0fd2f2bfbe03b57a3db', 'bar', 'site', '', '17145216020000000012b82632f6', NULL, NULL, NULL, '{"currency":"GBP","id":"bar","objective":{"hours_weight":0.0},"rules":{"change_pay_hours":1.0,"min_shift_hours":6.0,"presets":["uk"]},"search":{"iterations":20000},"slot_minutes":60,"timezone":"UTC"}');
INSERT INTO public.facts VALUES ('\x5b8ad14136c9d00f6ef3e18fd304dfaa', 'bar', 'worker', 'ann', '17145216030000000013b82632f6', 'ann', NULL, NULL, '{"hourly_rate":["17145216030000000013b82632f6",10.0],"id":["17145216030000000013b82632f6","ann"],"name":["17145216030000000013b82632f6","Ann Quill"],"roles":["17145216030000000013b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\x2c9dec280713ec9af70b2e6720a6dea1', 'bar', 'worker', 'bob', '17145216040000000014b82632f6', 'bob', NULL, NULL, '{"hourly_rate":["17145216040000000014b82632f6",20.0],"id":["17145216040000000014b82632f6","bob"],"name":["17145216040000000014b82632f6","Bob Rook"],"roles":["17145216040000000014b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\x841916d7387f4349c6894f759df6f902', 'bar', 'worker', 'cy', '17145216050000000015b82632f6', 'cy', NULL, NULL, '{"hourly_rate":["17145216050000000015b82632f6",30.0],"id":["17145216050000000015b82632f6","cy"],"name":["17145216050000000015b82632f6","Cy Marsh"],"roles":["17145216050000000015b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\x7f835fdb82c22f1e745116ca51401a94', 'bar', 'erasure', 'dee', '17145216070000000017b82632f6', NULL, NULL, NULL, '1714521607000000');
INSERT INTO public.facts VALUES ('\xcd0aa30b446abb420eff597ea70f5d7a', 'bar', 'worker', 'dee', '17145216060000000016b82632f6', NULL, NULL, NULL, NULL);
INSERT INTO public.facts VALUES ('\x1e3d6571b1f76443e25ffaaa642cdb92', 'bar', 'attendance', 'ann-7', '17145216080000000018b82632f6', 'ann', 2876806800, 2876828400, '{"id":"ann-7","worker_id":"ann","role":"till","worked":{"start":"2061-02-28T09:00:00Z","end":"2061-02-28T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x406a3d547c3637bef349ba282bf19abf', 'bar', 'attendance', 'ann-14', '17145216080000000018b82632f6', 'ann', 2876202000, 2876223600, '{"id":"ann-14","worker_id":"ann","role":"till","worked":{"start":"2061-02-21T09:00:00Z","end":"2061-02-21T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x86ec6300732c67727c1101ac0e64c582', 'bar', 'attendance', 'ann-21', '17145216080000000018b82632f6', 'ann', 2875597200, 2875618800, '{"id":"ann-21","worker_id":"ann","role":"till","worked":{"start":"2061-02-14T09:00:00Z","end":"2061-02-14T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\xff57952624ce5b0e384500f459344ffa', 'bar', 'attendance', 'ann-6', '17145216080000000018b82632f6', 'ann', 2876893200, 2876914800, '{"id":"ann-6","worker_id":"ann","role":"till","worked":{"start":"2061-03-01T09:00:00Z","end":"2061-03-01T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\xccceb2b35b1807ca1f60213378ccf548', 'bar', 'attendance', 'ann-13', '17145216080000000018b82632f6', 'ann', 2876288400, 2876310000, '{"id":"ann-13","worker_id":"ann","role":"till","worked":{"start":"2061-02-22T09:00:00Z","end":"2061-02-22T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\xeb5cd6366d7dc77e20b2be6ade2fa154', 'bar', 'attendance', 'ann-20', '17145216080000000018b82632f6', 'ann', 2875683600, 2875705200, '{"id":"ann-20","worker_id":"ann","role":"till","worked":{"start":"2061-02-15T09:00:00Z","end":"2061-02-15T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x4d5b58ac47f968f65f5b9649c65941c5', 'bar', 'attendance', 'ann-5', '17145216080000000018b82632f6', 'ann', 2876979600, 2877001200, '{"id":"ann-5","worker_id":"ann","role":"till","worked":{"start":"2061-03-02T09:00:00Z","end":"2061-03-02T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x48f03be8e9b3b9a783f8eb85a35dfc34', 'bar', 'attendance', 'ann-12', '17145216080000000018b82632f6', 'ann', 2876374800, 2876396400, '{"id":"ann-12","worker_id":"ann","role":"till","worked":{"start":"2061-02-23T09:00:00Z","end":"2061-02-23T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x62ae53c0343e52d84ae84d65470eb2b7', 'bar', 'attendance', 'ann-19', '17145216080000000018b82632f6', 'ann', 2875770000, 2875791600, '{"id":"ann-19","worker_id":"ann","role":"till","worked":{"start":"2061-02-16T09:00:00Z","end":"2061-02-16T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x3bee29c8c7d4aea7bced6632da8e381b', 'bar', 'attendance', 'ann-4', '17145216080000000018b82632f6', 'ann', 2877066000, 2877087600, '{"id":"ann-4","worker_id":"ann","role":"till","worked":{"start":"2061-03-03T09:00:00Z","end":"2061-03-03T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x2546781de5b69b271a71b97b91ed826d', 'bar', 'attendance', 'ann-11', '17145216080000000018b82632f6', 'ann', 2876461200, 2876482800, '{"id":"ann-11","worker_id":"ann","role":"till","worked":{"start":"2061-02-24T09:00:00Z","end":"2061-02-24T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x601e1186931b5afe2bc395dfb8711542', 'bar', 'attendance', 'ann-18', '17145216080000000018b82632f6', 'ann', 2875856400, 2875878000, '{"id":"ann-18","worker_id":"ann","role":"till","worked":{"start":"2061-02-17T09:00:00Z","end":"2061-02-17T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x4394eeec889579058459db697a20a18c', 'bar', 'attendance', 'ann-3', '17145216080000000018b82632f6', 'ann', 2877152400, 2877174000, '{"id":"ann-3","worker_id":"ann","role":"till","worked":{"start":"2061-03-04T09:00:00Z","end":"2061-03-04T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\xd083252e04861b407471ab7eb46c0572', 'bar', 'attendance', 'ann-10', '17145216080000000018b82632f6', 'ann', 2876547600, 2876569200, '{"id":"ann-10","worker_id":"ann","role":"till","worked":{"start":"2061-02-25T09:00:00Z","end":"2061-02-25T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x0fb3756c5f41bd04ca01ad5a3216da85', 'bar', 'attendance', 'ann-17', '17145216080000000018b82632f6', 'ann', 2875942800, 2875964400, '{"id":"ann-17","worker_id":"ann","role":"till","worked":{"start":"2061-02-18T09:00:00Z","end":"2061-02-18T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\xa230f5757d1a0b2ea6c1fb728fda5ed0', 'bar', 'attendance', 'bob-2', '17145216080000000018b82632f6', 'bob', 2877238800, 2877260400, '{"id":"bob-2","worker_id":"bob","role":"till","worked":{"start":"2061-03-05T09:00:00Z","end":"2061-03-05T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x5c9d057420d82d52d7e72c597e233831', 'bar', 'attendance', 'bob-9', '17145216080000000018b82632f6', 'bob', 2876634000, 2876655600, '{"id":"bob-9","worker_id":"bob","role":"till","worked":{"start":"2061-02-26T09:00:00Z","end":"2061-02-26T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x32d480d78cbb1aaf4f658d0b86be535d', 'bar', 'attendance', 'bob-16', '17145216080000000018b82632f6', 'bob', 2876029200, 2876050800, '{"id":"bob-16","worker_id":"bob","role":"till","worked":{"start":"2061-02-19T09:00:00Z","end":"2061-02-19T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\xaea61efa8f863fbeaac216d83b87bbe9', 'bar', 'leave', 'request-approved', '171452161000000003227f0d87a8e4c55293a4a292e51b4b7d8fa5f27a0', 'bob', 2877811200, 2877897600, '{"end":"2061-03-13T00:00:00Z","start":"2061-03-12T00:00:00Z","worker_id":"bob"}');
INSERT INTO public.facts VALUES ('\xea9d252b572a015913911789cbbe050a', 'bar', 'demand', '2061-03-07', '171452161500000000215b82632f6', NULL, NULL, NULL, '[{"end":"2061-03-07T15:00:00Z","people":1.0,"role":"till","start":"2061-03-07T09:00:00Z"},{"end":"2061-03-08T15:00:00Z","people":1.0,"role":"till","start":"2061-03-08T09:00:00Z"},{"end":"2061-03-09T15:00:00Z","people":1.0,"role":"till","start":"2061-03-09T09:00:00Z"},{"end":"2061-03-10T15:00:00Z","people":1.0,"role":"till","start":"2061-03-10T09:00:00Z"},{"end":"2061-03-11T15:00:00Z","people":1.0,"role":"till","start":"2061-03-11T09:00:00Z"}]');
INSERT INTO public.facts VALUES ('\xa35ea22455828a373f58529dee68287c', 'bar', 'request', '2061-03-07', '171452161600000000216b82632f6', NULL, NULL, NULL, '{"clear_pins":true,"pinned":[],"site_id":"bar","week_start":"2061-03-07"}');
INSERT INTO public.facts VALUES ('\xf57a51fa7a98a7dafcb29ae44669900e', 'bar', 'unpin', '2061-03-07', '171452161600000000216b82632f6', NULL, NULL, NULL, 'true');
INSERT INTO public.facts VALUES ('\x7b9109dfc6c272c190d7065e42b5877e', 'bar', 'pin', '2061-03-07/2877411600.0/ann', '171452161600000000216b82632f6', 'ann', 2877411600, 2877433200, '{"end":"2061-03-07T15:00:00Z","start":"2061-03-07T09:00:00Z","worker_id":"ann"}');
INSERT INTO public.facts VALUES ('\xc8b21bc58cade6f834f2f493f49085db', 'bar', 'pin', '2061-03-07/2877498000.0/bob', '171452161700000000217b82632f6', 'bob', 2877498000, 2877519600, '{"start":"2061-03-08T09:00:00Z","end":"2061-03-08T15:00:00Z","worker_id":"bob","duties":[],"breaks":[],"pinned":true}');
INSERT INTO public.facts VALUES ('\x0924c14df8c628e06a8751c953a0da56', 'bar', 'edit', '2061-03-07/2877498000.0/ann', '171452161700000000217b82632f6', 'ann', 2877498000, 2877519600, '{"id":"edit/2061-03-08T09:00:00+00:00/ann","worker_id":"ann","role":"till","rostered":{"start":"2061-03-08T09:00:00Z","end":"2061-03-08T15:00:00Z"},"worked":null,"breaks":[],"missed":"swapped","origin":"edited"}');
INSERT INTO public.facts VALUES ('\x16e48aa99855622e1e1827cf28cabb6f', 'bar', 'edit', '2061-03-07/2877498000.0/bob', '171452161700000000217b82632f6', 'bob', 2877498000, 2877519600, '{"id":"edit/2061-03-08T09:00:00+00:00/bob","worker_id":"bob","role":null,"rostered":{"start":"2061-03-08T09:00:00Z","end":"2061-03-08T15:00:00Z"},"worked":null,"breaks":[],"missed":null,"origin":"edited"}');
INSERT INTO public.facts VALUES ('\x224c29519112730b045ddc4d235e2077', 'bar', 'edit', '2061-03-07/2877584400.0/ann', '171452161800000000218b82632f6', 'ann', 2877584400, 2877606000, '{"id":"edit/2061-03-09T09:00:00+00:00/ann","worker_id":"ann","role":"till","rostered":{"start":"2061-03-09T09:00:00Z","end":"2061-03-09T15:00:00Z"},"worked":null,"breaks":[],"missed":"swapped","origin":"edited"}');
INSERT INTO public.facts VALUES ('\x41b4cc5c4747a664a7b251615b499a91', 'bar', 'pin', '2061-03-07/2877670800.0/cy', '171452162100000000221b82632f6', 'cy', 2877670800, 2877692400, '{"start":"2061-03-10T09:00:00Z","end":"2061-03-10T15:00:00Z","worker_id":"cy","duties":[{"start":"2061-03-10T09:00:00Z","end":"2061-03-10T15:00:00Z","role":"till"}],"breaks":[],"pinned":true}');
INSERT INTO public.facts VALUES ('\x28a8dfde91c807a9566e2f43dd8116e4', 'bar', 'edit', '2061-03-07/2877670800.0/ann', '171452162100000000221b82632f6', 'ann', 2877670800, 2877692400, '{"id":"edit/2061-03-10T09:00:00+00:00/ann","worker_id":"ann","role":"till","rostered":{"start":"2061-03-10T09:00:00Z","end":"2061-03-10T15:00:00Z"},"worked":null,"breaks":[],"missed":"swapped","origin":"edited"}');
INSERT INTO public.facts VALUES ('\x5b27014ab97547927635f931ded0ebb5', 'bar', 'edit', '2061-03-07/2877670800.0/cy', '171452162100000000221b82632f6', 'cy', 2877670800, 2877692400, '{"id":"edit/2061-03-10T09:00:00+00:00/cy","worker_id":"cy","role":"till","rostered":{"start":"2061-03-10T09:00:00Z","end":"2061-03-10T15:00:00Z"},"worked":null,"breaks":[],"missed":null,"origin":"edited"}');
INSERT INTO public.facts VALUES ('\x671dffa312fc111bc8d03772ca6b793e', 'bar', 'pin', '2061-03-07/2877930000.0/cy', '171452162300000000223b82632f6', 'cy', 2877930000, 2877937200, '{"start":"2061-03-13T09:00:00Z","end":"2061-03-13T11:00:00Z","worker_id":"cy","duties":[],"breaks":[],"pinned":true}');
INSERT INTO public.facts VALUES ('\x20c299ab4ca7c24633bcf2a57abdc2e2', 'bar', 'edit', '2061-03-07/2877930000.0/cy', '171452162300000000223b82632f6', 'cy', 2877930000, 2877937200, '{"id":"edit/2061-03-13T09:00:00+00:00/cy","worker_id":"cy","role":null,"rostered":{"start":"2061-03-13T09:00:00Z","end":"2061-03-13T11:00:00Z"},"worked":null,"breaks":[],"missed":null,"origin":"edited"}');
INSERT INTO public.facts VALUES ('\xe077e7fab207c16cf1a3abffe52e910a', 'stall', 'site', '', '171452162500000000225b82632f6', NULL, NULL, NULL, '{"currency":"GBP","id":"stall","objective":{"hours_weight":0.0},"publication":{"approval":true},"search":{"iterations":20000},"slot_minutes":60,"standards":[{"driver":"orders","per_hour":25.0,"role":"till"}],"timezone":"UTC"}');
INSERT INTO public.facts VALUES ('\x56352f0730cad8617d6fb57b84dbfdbb', 'stall', 'worker', 'ann', '171452162600000000226b82632f6', 'ann', NULL, NULL, '{"hourly_rate":["171452162600000000226b82632f6",10.0],"id":["171452162600000000226b82632f6","ann"],"name":["171452162600000000226b82632f6","Ann Quill"],"roles":["171452162600000000226b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\x64624f0281fa2a5980076ecf47fd15c6', 'stall', 'worker', 'bob', '171452162700000000227b82632f6', 'bob', NULL, NULL, '{"hourly_rate":["171452162700000000227b82632f6",20.0],"id":["171452162700000000227b82632f6","bob"],"name":["171452162700000000227b82632f6","Bob Rook"],"roles":["171452162700000000227b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\xe8cc017955b7554cdd14140b3da67ada', 'stall', 'uncount', 'count//orders', '171452162800000000228b82632f6', NULL, NULL, NULL, 'true');
INSERT INTO public.facts VALUES ('\x97bba3b11b042e8af1ad66c599da0d01', 'stall', 'count', '2876806800.0//orders', '171452162800000000228b82632f6', NULL, 2876806800, 2876810400, '[60, 45.0, null, null]');
INSERT INTO public.facts VALUES ('\x117f3042506e9d5628bda57ebc45f9f6', 'stall', 'count', '2876810400.0//orders', '171452162800000000228b82632f6', NULL, 2876810400, 2876814000, '[60, 45.0, null, null]');
INSERT INTO public.facts VALUES ('\x64e79142d0f99c3acd13e2f8ace5c0dd', 'stall', 'count', '2876814000.0//orders', '171452162800000000228b82632f6', NULL, 2876814000, 2876817600, '[60, 45.0, null, null]');
INSERT INTO public.facts VALUES ('\x4a25a1dee1006287ceaa48909c29af07', 'stall', 'count', '2876817600.0//orders', '171452162800000000228b82632f6', NULL, 2876817600, 2876821200, '[60, 45.0, null, null]');
INSERT INTO public.facts VALUES ('\x65e39a9d94ae2b04bfba97779a194a02', 'stall', 'count', '2876821200.0//orders', '171452162800000000228b82632f6', NULL, 2876821200, 2876824800, '[60, 45.0, null, null]');
INSERT INTO public.facts VALUES ('\x718c43dcd895ccfaf2b8e71db9546ba4', 'stall', 'count', '2876824800.0//orders', '171452162800000000228b82632f6', NULL, 2876824800, 2876828400, '[60, 45.0, null, null]');
INSERT INTO public.facts VALUES ('\x75936787ba7b4c67c14afbbc6e226572', 'stall', 'approval', '2061-03-07/1', '171452163100000000231b82632f6', NULL, NULL, NULL, 'true');
INSERT INTO public.facts VALUES ('\x36e8a77981f9ce6acb2b44ea8f65a20d', 'stall', 'driver', '2877411600.0//orders', '171452163200000000232b82632f6', NULL, 2877411600, 2877415200, '[60, 20.0, null, null]');
INSERT INTO public.facts VALUES ('\xd39dd577a8d8f626a0a33adf1a02c83b', 'stall', 'driver', '2877415200.0//orders', '171452163200000000232b82632f6', NULL, 2877415200, 2877418800, '[60, 20.0, null, null]');
INSERT INTO public.facts VALUES ('\x0e8856306b28a99041cf0a1004f91e4a', 'stall', 'driver', '2877418800.0//orders', '171452163200000000232b82632f6', NULL, 2877418800, 2877422400, '[60, 20.0, null, null]');
INSERT INTO public.facts VALUES ('\x8cd44bcd2d48c0dcdd583a9ae7a8e80b', 'stall', 'driver', '2877422400.0//orders', '171452163200000000232b82632f6', NULL, 2877422400, 2877426000, '[60, 20.0, null, null]');
INSERT INTO public.facts VALUES ('\x18c6ba39bfdcf67c6aff8e77b4cd6e77', 'stall', 'driver', '2877426000.0//orders', '171452163200000000232b82632f6', NULL, 2877426000, 2877429600, '[60, 20.0, null, null]');
INSERT INTO public.facts VALUES ('\x4e57c0d9c2f8d8cb24b5fb9a799da03b', 'stall', 'driver', '2877429600.0//orders', '171452163200000000232b82632f6', NULL, 2877429600, 2877433200, '[60, 20.0, null, null]');
INSERT INTO public.facts VALUES ('\xaad1e94779adea7e1512c0f757afb440', 'stall', 'request', '2061-03-07', '171452163300000000233b82632f6', NULL, NULL, NULL, '{"pinned":[],"site_id":"stall","trim":true,"week_start":"2061-03-07"}');
INSERT INTO public.facts VALUES ('\x37181b996ddc8a1e603b05d3eeb69952', 'kiosk', 'site', '', '171452163400000000234b82632f6', NULL, NULL, NULL, '{"currency":"GBP","id":"kiosk","objective":{"hours_weight":0.0},"search":{"iterations":20000},"slot_minutes":60,"timezone":"UTC"}');
INSERT INTO public.facts VALUES ('\x461f54c43efb18ee2c72a4124000be7d', 'kiosk', 'retirement', '', '171452163700000000237b82632f6', NULL, NULL, NULL, '2061-03-07');
INSERT INTO public.facts VALUES ('\x61f4e454a9870c69a3e14293c0934d66', 'gone', 'deletion', '', '171452164000000000240b82632f6', NULL, NULL, NULL, 'true');
INSERT INTO public.facts VALUES ('\x9bdcd39623e1a2b6535b99072c9c7220', 'van', 'document', '636ca9aef30e2e1666961f2ac0ad5101', '', NULL, NULL, NULL, '["eyJzcGVjdmVyc2lvbiI6IjEuMCIsImlkIjoiNDEiLCJzb3VyY2UiOiJwcm9ncmFtIiwidHlwZSI6InNoaWZ0bG9vbS52ZW5kb3ItZG9jdW1lbnQucmVjZWl2ZWQudjEiLCJ0aW1lIjoiMjAyNC0wNS0wMVQwMDowMDo0MVoiLCJkYXRhIjp7InNpdGVfaWQiOiJ2YW4iLCJmb3JtYXQiOiJ0YWJsZSIsImRvY3VtZW50Ijoid29ya2VyLHJvbGVzXG5ldmUsdGlsbFxuIn19", "http", null, 1]');
INSERT INTO public.facts VALUES ('\x9ad834e8a312cf54ed1e786ae9cc6f82', 'kiosk', 'worker', 'ann', '322928640000000000242b82632f6', 'ann', NULL, NULL, '{"hourly_rate":["322928640000000000242b82632f6",99.0],"id":["322928640000000000242b82632f6","ann"],"name":["171452163500000000235b82632f6","Ann Quill"],"roles":["171452163500000000235b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\xb9c5274b03efe1bc9fc299125d1080df', 'bar', 'attendance', 'cy-1', '17145216010000000011b82632f6', 'cy', 2877325200, 2877346800, '{"id":"cy-1","worker_id":"cy","role":"till","worked":{"start":"2061-03-06T09:00:00Z","end":"2061-03-06T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x5f7f32344a30e5ef9ec7dd8f7d567a71', 'kiosk', 'overruling', '322928640000000000244', '171452164600000000246b82632f6', NULL, NULL, NULL, '1714521600000000');
INSERT INTO public.facts VALUES ('\x20902b60883e5db2eb793b2d70af0bf6', 'kiosk', 'worker', 'bob', '171452164500000000245b82632f6', 'bob', NULL, NULL, '{"hourly_rate":["171452164500000000245b82632f6",15.0],"id":["171452164500000000245b82632f6","bob"],"name":["171452163600000000236b82632f6","Bob Rook"],"roles":["171452163600000000236b82632f6",["till"]]}');
INSERT INTO public.facts VALUES ('\x4202c61db77085ecb590e6fa1e8ca788', 'bar', 'attendance', 'cy-8', '17145216010000000011b82632f6', 'cy', 2876720400, 2876742000, '{"id":"cy-8","worker_id":"cy","role":"till","worked":{"start":"2061-02-27T09:00:00Z","end":"2061-02-27T15:00:00Z"}}');
INSERT INTO public.facts VALUES ('\x2b6ce194bd037a7195d818a6611b0b89', 'bar', 'attendance', 'cy-15', '17145216010000000011b82632f6', 'cy', 2876115600, 2876137200, '{"id":"cy-15","worker_id":"cy","role":"till","worked":{"start":"2061-02-20T09:00:00Z","end":"2061-02-20T15:00:00Z"}}');
INSERT INTO public.feed VALUES (1, 'schedule-notices', '\x785e558f416ec3201045efc2bab60cd8a4f139b26a5545031e1c14075cc08eaa2877efe0a49522b1406fbefebcb9b134a3593126173ceb19af1bf6c6dc405fa9b531adecc042ab760a0568b597ef86b7464b3528caa5b04483944d2767f314c28560fe995f509d32585b45fc5e30e5da9cc08f38d42b2f59772959d10855715189eed0347dd7f582d742eef69dfca0d00019587f63c9653c6e6a1a22f167e303c13cc7b0e240fcec7c21a5fb18ac2d9e1972d97305979d1f895c433c637cb605fdc8c4bcb9285e3592748acbf68a046e9dff43f93a9cdce8f4442b3ebfe828f8abf6cb34ddefbf00cd6b72', 1798160121.5048878, 'bar');
INSERT INTO public.feed VALUES (2, 'schedule-notices', '\x785e558fcb6ec3201045ff85758d7804bbf57774d5aa8a06181214625cc0aeaa28ff5e70d2aa9158a0334777ee5c489ed1ac98b28f131909a78c3c116feb177ad17363879d931a0400c34180e4a01cd3cfc6ecaa97e3920c56371fbd2b21c67385e57b7e40341770ae4bf8b9602ed41c613aa0a52b6fae3f375730d1775c7442bd32362a350a4e851c5e947cab92850264bc90ec0beeb76a1a52e5f7c41b82794e71455bf9c94f8db4ec7d74aef52c50da9e7fd2574c274cf7b8a86f522a5b999e774cd63eadccf65a0bdc42ff86f27118fcc1eb5077bc7fd4abe0377a5a42b85e7f0096406bf9', 1798160121.5048878, 'bar');
INSERT INTO public.feed VALUES (3, 'schedule-notices', '\x785e558fcb6ec2301045ffc5ebc6f2831092efe8aa5585fc188711c6a6b603aa10ff5e3bd04a485e58678eeedcb9917c06738194310632114e19792368eb5758b9d3fdc6f09d62c2f1d1801ecca8c560b4731a86eae5b82403d5cd0774c5c778aab0fc9c5f10cd4539d725f85e20176a0e2acc60e98537174fcd154c6c3b2e3ad1bf3336f5fd24381572187bf95125ab8a22d38d642cb05fab69952a7f263e9005e33180adfc88a19196bd8fceb59e4595b6e7aab060982bb9c67484f44c8bfae1a4b276d9f28ec98ecbd6657dad04ac99ffc3cdebd0e38cdad7159f5ff528f5171d16efeff75f58d96bb1', 1798160121.5048878, 'bar');
INSERT INTO public.feed VALUES (4, 'schedule-notices', '\x785e558fdb6e02211445ff85e742b80c8e33dfd1a7368de17250228205c6a631fe7b61b44d4d7820ebacecb3cf159533980be4e25344336284a217e46dfb0ac3ad0323c72d775ae82d9dc64138a11dd8c1593635afa4251b686e397857434aa706ebf7f9099152957338c3e702a5127350710f965c5877fda9bb9cf20d661c73f94ae92ce5cc19e1629ca4786b925555a1f98a8aafb05bab69951b7f24de9105137c04dbf8d1c74e7af62e39d77b5655fb9e7fd257ca47c88fb8a4ef52ae6b990dc35460267a99f5f516b086fe0d87e761f07baf43dbf1fed1ae52bfd17109e176fb019fb06bd2', 1798160121.5048878, 'bar');
INSERT INTO public.feed VALUES (5, 'schedule-notices', '\x785e558fcb6ec3201045ff85756d01ae1ff83bb26a144598873d8a03298c634551febd60b79522b140670e772e4f126f46dd4d88e01de9092b29f920a0d3b5ebd4a0ad60b5a04d336836b04e55bafd6c85164c0b9ebce897a04c72e3041667efaf09e2e3f686ca88d2da2298efc5442cd524dd68747967d9856b7639e54dc178c1eb03a57d5df79c95bc6a455d7d25494b94a47f920868ce5bb54186c47f1377b4024e3ac8d5a5c1055c4639fcecadcd4551625eb44a40706322ab0f1713f6b7eab12b01b72e0d2b6895eae42edbc925cc16f93facde87338c30cc69c3f1943e25ff92dd32cfafd70f84236b1d', 1798160121.5048878, 'bar');
INSERT INTO public.feed VALUES (6, 'schedule-notices', '\x785e558fcd6ec3201084df85738df811b6e3e7e8295515115862140752c0b1a228efdec56eab46e200331fb3b30f92af606e90b28f810c845346de88b77805c6b8ed61d733213a2978d74a250cc317336dd76be4729c930164f3e85d9962bca058eed71789e6a29d6b127ccd900b35a30e27b0f4c62beb2f95154cb40d178d50ef8c0d4a0d825321bb9d927b84ac2e9a0c0f927d81c35aeda813ea3f899bb4f832daa49780c6d9872ad5f04374ae162dbad441ffa925a633a4edb7b96f502a6b9b96374c62a1da663db506aca17fa67c35277ff2c709677c7ce25afa3739ccd3f47c7e0326ba6aeb', 1798160121.5048878, 'bar');
INSERT INTO public.feed VALUES (7, 'models', '\x785e55cecb6ac3301085e1779975223423eb623f47562da5e84a4563cb486aa004bf7be5d24d77c33fdfe23ca1edd13f626db96cb000320e17c8619cd6486b30a1e656a43979ae95914a4c9a88e6806ab856beaa8fc3b68f9cfabd9475c4febdff4b6c2d21de598dbddabcc5c01e78aabc9e8a38a92bd295e48df345ca8526a6040a892f0305db2d2c4f68b9c7f7df51ced6d1fff6b6f367b773b7d7dc98887e76640670c58da89d154e114ec96b382ef019f70ecbebdb71fc006b9c48d0', 1798160125.8569062, 'bar');
INSERT INTO public.feed VALUES (8, 'schedules', '\x785ea555d98ea33010fc173f13647384e33bf234ab5564932678626ce423d128cabf6f1ba29decee289a2c6f747553aeb2e8e24adc04dd19ac93469396b0949284c8033ed2be62bce879597138f4a267acec18ad59d1719e5705c7396782ed0067dd207baf8c1911f41fd31f50eaba010e41413a05a1a4c3223db33828c73898d16cbb61d9262b7794b665d96665da142ccbca371c3a70cf497b254e7ad8cfba04b7885f004e7be7b9f533c5966d68bea115762c9ce5e286c5c2058523af1020ab0f0e697be04e0a05d1693488d80f24fae7d01d6d5a944e69140c3a8afc54b463e567f362ec09ece2836b1dfd052f613db13528b3c52b558adc7e264458e0a7488bcf93d41af0446f03dc922f0cd4cf0cd42b0cbc40fc1d033d57ee6b07cd3307cd0a072f10af72c0e81307d8fcef8fe815e2750ed833076c85831788bfef00f7c28877e8bc3ce3e2e47991d226219d71735808ee603ff10fec509a52dc210ba30ce382cd88c1d08c09f6007503d7c74760c07c74fb9e4babc1e136ce2f063d9929286eff6ec448c3f47880efaaf0f01e2ce82e060572dc12a2cc0573449810d32667455a960939f269ee97755157a87002bdff1d5c68d80dc67a5c22750f86b3348a7b8cca7bbde8bf17176eb5d4c77b359a03c4d7ae736cb5a4ab685d03eb1a91d59862c208042bc173b1cd58d17715419123f8c1c4a87b3752fb98a2107308efc006bda43faaad32fce1680fd686c9c7feb2e6b7db2f4728e87b', 1798160125.972517, 'bar/2061-03-07');
INSERT INTO public.feed VALUES (9, 'schedules', '\x785ead55db8eda3010fd173f87c80e845cbe83a75615b293097171ecc817d00af1ef1d276c97b65bba29fb668f2767e6cce5e442dc08cd09ac9346939ab0949284c8168fb4d834eb4dc5202b4aa8da4e944d55e68c167949f3aa2dd0cf99601b405fd7cbce2b630634fa97f11753ea9a1edaa0201d8350d2e1253db1e82887e898d16cbb62d92acb7794d6795e67db94969465ec0b3ab5dc73525f88931ef6535e825bb49f018e7be7b9f513c496ade87a456352164e726693c58b0b0a5d960020aa0f0e613be04e0a0591692488b6af08f447d01dad6a4c9dd29830e898e45b463b96bf3d9e8d3d829d7970ad23bfe0253c0f6c0da65963499522d76f091116f831c2e279945a0346f436c035798740f98840f95702c2887b024ba3568fa2564f946d01f047cad671e5dead1ba30f18e0e37f377e09f0730cd82306ec09060b803fce0027cc88efd07879c261df649b945609698c9b165c7007fb91bf907abda529c5b9b730c830ccb6c96250e8a2eadc999a9eebc3eb7793538fa2e6f61d975683c3159a8c418f660c8adbdf1fa20ee1cadf99d7735a18bd030bba89db8d18d7842873c6e517264489d041a9841cf8f87a3423e8fd4f9d41aeae37d6e3f4a9db1e9fa451dca3b2ddee73eab3761ce5243bb8f5cec9435c77d400e88cc5427ddec6ff5bb21648c9c7fb9e10de79b09fc964817645393d73aba53edc0a3f981662532e9386d7a4296859026b2a9195b1eea88b3529045f8b6dc6365d53106cfe00be37b147d0e2af2cf6c74154651c2e1bf4fc2f9c464d6ae46ac3189dea597caed71f5f6037b0', 1798160126.1987755, 'bar/2061-03-07');
INSERT INTO public.feed VALUES (10, 'schedules', '\x785eb596db8eda301086dfc5d721721c420ecfc155ab0ad96142bc183bf201b442bc7bc709ed6e5bca92a5bdb367467fe6f7e173cec40dd01ec13a6934694896529210b9c521af0417c0a02c5bd12e799967a5600ce856405dd76c8975ce04db02d6ba5e765e1973c0a07f1d7e09a5aeed611b14a443104a3a9ca4c72c16ca432c6494ad16195bb0624d6953140d5ba5794d59517cc1a22df79c3467e2a487cdd897e016e32780fdc6796efd28b1ca16345fd01233168e727293c7890b0a4be608a0aa0f0e653be04e0a05d1693488b1af28f4c747d7b46eb0754a63c3a063936f1dadb3e22d7932760f76f2c1b58efe8297f0bcb035d866834baa14b97c4b88b0c0f75116c783d41af08bde06b824370c54f70c547f35208cf8c0c00ce1a70cd4f70cd44f189821fc88818e2b77730b327ac701263f7d86e6083fe720bbe7207bc2c10ce1c71de0b530e2055a2f8f786f96d532a575425ae3465608ee6033f057cc309a52bc42160e321ca6d81831c8cc08b077a1b6e77a770de463518f7c749b8e4babc1e16d1c83410f66088adbdf131169488f77e17c6a0bbfde8105dd4650a0c62521ca9c9023c284481b1d944ac88e0f3f866600bdf9892cf4ea7a633d9e3e7545c2511ac53d42f23a9f5a9f30b49723c11020cec95d2407e2043a6371a16ec063c6159947bf19c28fef7b4278e7c1fe4b271f63f0bf3889943f71aba5de5d37f160b61037f83c3e2d0d694b5a5590b5b56055dc43c475434ac173b162d9b26b4b8207e900be3771bf5f8cd43ebe7410df0a3ca736e8e985c6135714f853a071e16c187ccc4f24bb5cbe03f51a5efa', 1798160126.4624443, 'bar/2061-03-07');
INSERT INTO public.feed VALUES (11, 'schedule-notices', '\x785e558fc16ec3201044ff8573b11608aee3efc8a9551561b324280ea480134551febd6bdc4ae98d9d79eccc3e58bee078c5947d0cac67a201f6c6bca5a742618d8571d0aa731b7c17762b3b0d5dab14288196b81ce73422b1f9e85d99623c9358ee977f52938b718e27fc9e3197663c9a7040db5cc5c2faf3c24a902d17924bbd03e8b5ee65db68b1e9407d10644d31ac7fb0ec0bee6bb5c124d27f37ae126db56879a453c83af9b088d1b93a5283b2e4d4b936bfc574c2b47e3521ac4c2ab54b2b38282e6007db9eea002c25b02e7c31857e31277ff0c344119f6c8803e1e39d7dd179e62f24ccd3f47cfe004a8f6d52', 1798160126.6967313, 'bar');
INSERT INTO public.feed VALUES (12, 'schedule-notices', '\x785e558fdd6ec3200c46df85eb11191a509be7e8d5a669e2c7a4a82974405b5555df7d4e324ddd1d3e3ed89f1fac9ed15db1d498131b98e880bdb1e8e9a9b7525aef94f3bd44b70b410707aab7b20fdaa0f6e4d57c290ec9ad8718da94f38960bb9fffa1ae3613022ff87dc1da3a77306944df5dc5ecc6d3ec4a909a0bc9a5da030c4a0d52774af45bd8bc93e44d336c78b01a1b7e2dd1ac29c47f27ae88a67af43cd329d43ac634c31cc252528236efb999d8621a89dc72396259bf9a9456a7b4258b161c365cc01e7603c5019843e032f0a529d44b738a63b413adf860365bd2dd9d7dd279e66f0981e7f30787106dca', 1798160126.6967313, 'bar');
INSERT INTO public.feed VALUES (13, 'schedules', '\x785ec5555dafda300cfd2f792e55520894fe0e9e364d28292e64a449950f1042fcf7392ddb65bb17462f93f69638ce894f6c1f9f89efa03e80f3ca1a521196539211b5c12580045e2e0517c5b42938cc4bce170567bc284b281a867ede465703fafa9d6a82b6b645633875bf99725fef601335e45d945a79dce487743ba8363916b4984f583129f88ad28af3aa98e79ccd4a3afd824e1b1104a9cec4ab00eb3e2e291cda8f00fbb50fc2851e62ce26743aa10b3c717050039b59daf8a8d1650c00a286e811b601e195d49098268268fb8a40ef1e5dd16585a1539a020693827c8b68c5f8dbe1d1ba3db881873026f18b41c1ebc0ce6298157ea9d6e4f22d23d281d827585c77ca18c017838b70c93e20503e2250de2520adfc0b8111c02f11583e22b07c81c008e067083442fb0f53c0e803067878af86ead3e30c8cc17d86c0bd1262ec51fcecf33d3006f819024306b029acfc0e755007ec1abe98e5749991dafa5e29a4f0b0eec4094f6634a7d8400e5a15dbc1d65b2c2a6692af1b53bd13667b6bd8a138fa75239433e0b115fb8bd174b68b5ab83f0f929ea174dc98a74354f878030e4c9d5402312e19d1f68822226d4c5263a2d619d98aeee7d27660d6bff40aa9fa9d750189ebab1e1c94d522a0425ef743e48306ed552f5fa81edeab6d920dd41268acc37f7aaf1c63ca6b94f48d017e3eed19114d00f72f99fc97064cf57b14ce28b3bda6b0b51b48e93df753a522f582e29066f5521665ca202a754516524ce5bc60b3a65e102ca316c2cef6937e83c33565da439a1358a62e9a613af745ab0cfe9a8b5d72aa860eba5c7e0057fc5c3e', 1798160126.6967313, 'bar/2061-03-07');
INSERT INTO public.feed VALUES (14, 'schedule-notices', '\x785e558fdd6ec3200c46df85eb111912d225cfd1ab4dd3c48f695153c88076aaaabefb9c649aba3b7c7cb03fdf5999d15e319790221b996880bdb0e0e82951778880ae6f41ec1cc8564b3b984ea96ef0bbae27afa44bb6486e39065fa794ce04eb6dfe879a52b5f73ce3d7054b6dec51c703bae62a16379c175782ecb9905caa3dc0a8d428fb4689ee15da37929cae9a8d775642c5cf359ad199f8efc40dd154878e273a855aa7101798bc5f4b4a50973d7a9e33198ed077ca27ccdb5f1de326e5ba86e90587960bd8c330521e802505ae139f9a423d35a7700866a21defcc2443babdb10fba4fff2d21f078fc00d4a66d3e', 1798160126.6967313, 'bar');
INSERT INTO public.feed VALUES (15, 'dead-letters', '\x785e5553d16ea33814fd158ba71d29890c015a22ed43276d33a025a3341d92b05a5536368389c1c8366148d57f5f9b7666340f4897a3ebe373cebd7e7554478b0b958a89d65939ee023a33871153467e70eb2f7d5294a57f0383db6544f00dc6280a7dd7c701317d4af4b2a0a65755acd45c88c6807aecfe8016842232e7546b2a17921642124a1617d7b6b2c6b67ad00be7ae37f78267085741b0f2c2c54de8c1db30374d0469e4ac5e1dc5347d999461240d2e295293e642b42567853658439542df2da70bb01467da02d9730a9a5e698029b0ad4c3694acc07a042992aa0283906705f67d0bdca585008c5610022d80eb9a62067c5081be2554025d51a02a213535749367204a10826a01fe6a58fb32412f954945cd2135b6a3127fb23e45c70a23aad2ba33bf1d929ae929f0b6e77ce688b254543b2bd794927d672de22f18291afae6101d936bb1c96ad26463e1f10b667118d70f7dba8e55dcf0735c0b96d631fb679d5cf1321b4fde37f6952543d1446dd13cea980d8c7ce143be37e7daad40871ce24d74c1fbe07af22a9e7fc954be0f78bee1303fec7a523f582e880e2e7fe7be1bb76b386cf77048b3dd90de0bfb8d2917b6ef7c3a3e5571dddd18ee8e6cb2121d76f67e763a4e9a96f92193c7e5169e8e09fce0f352cb351aced17a48aac2cbcaa2c93c74dc76d8f3d9d77a67f0ec8c8e4f57c38d4d0655de3ef1c278b77990cde348d6368778d8d60f3abd4f75fabcfd96de9fc3f4fece7c9f91f59d1f828f7cee7edef92375773fd2e7c9c3903e4e1e967899c8fc98fcd45ed37d1295195471fb24f283d163f2248744197d226eddc8ce54f66d8134350b5922aee8cc39d3f1d7d4dee75a9915304fcb59fdfbeab468da75b3819ab67a3ebd92997341bca7bf677d3a7e1ef086d726539bc385aedd3edf745753ffedbcfdf7f6f63fa7b538dd', 1798160126.8280568, 'bar');
INSERT INTO public.feed VALUES (16, 'schedules', '\x785ead56c192da300cfd154fce90b1131242ae7beea99cdae9304ea21017c7ced80e0cb3c3bf577676bbcb76a1507a339278d693aca73c4776807a0fc60aada23262318d669168f0d8162d5d509a25599ad729cf120a3c5b248bbae155deb002e3ac1e4d0d186b3bd13aa9758f46771cce4cb1ad3b684609f130565258fc11ef990f14bd0f4c6892cf59324fb235a5659695491e17499a27cb6f18d470c7a3f239b2c2c126e4557183f603c06e631d372e40e46c4ed3395da2c7c05e4c6c32ffc38e1243ee014054375a84adb56aa5a89d67ea09a2ed3b02fd71e99aae4a4c9d529f30289fe45b466b96bd390fdaecc04c3cb8529edfe8043c0e6cb4f4b57442cae8f463165506f8cec3e279104a01dee8cc08a7d927048a6b048a8b042a5dfd85c01dc00f11585d23b07a80c01dc0b71068b9b49fb680d12b0cd079e90dd5c7eb1db807f71602979e1063d7f267ff3e03f700df42e07207d26b0cd235639f4ff17907ae4d1efa74f5136a27f638aa799ec7693e438db1419e2a6e6133f0237a288d294ead815e8cfd640b168d32ed35f39da9eeb8dabe18d210d4a124db4dcb8551605100827154831e46c9cd4787575114ac77e6744a0b6f6fc180aabd3621c66916497d40e9aaf4e8054e8d52cea22d1f5e8f7a00b5f9ad92c8d576da382cb77c51a1bdd0923bd4e549ec0c2e0414ac5ebcfc6b1312f7c2fe2a913e2ec2f222167f2ff2ecbc53bcc78cd0bff0447be4ccb71ef8e948be70633be2f12cf93a2ac2526f2241ac89d324b4744616a423c8090c711d909036588707547ca25b92932ec6bcce5414739a4a3f91d98920fabc695067517ca1d50693988ac45b07266ca00f8be30391f3c581cec79f9cdf04076e9450db50cd275c68c2f4d090ea487aaeb054a624ffb9547867af1bf07d7f0e4b0e17e9921605b07a5525feb3c12f8e325a563cadf2842dda7a19e1fbeac175da97111adcf5be8e16fcdac2b61aec70f85808af59282ca819071f544e037d3afd026ff49165', 1798160126.9589252, 'bar/2061-03-07');
INSERT INTO public.feed VALUES (17, 'schedule-notices', '\x785e558fcb6ec2301045ffc5eb261abb2471f21dac5a21e4c7182c824d6d870a21febd93a40fbab3ce1ccfbd7367f982e68a29fb18d8c0780dec85794bcf4d6f41ba8d355ddb2bdb74b235c2a0412d3958e80479394ec920b9f9e85d19633c132cb7cb3f54e7a29cab127e4c984b6d8e2a1cd0d6573ebbfe3cbb02445b715189660b3034cd20ba1a389712de48b2aa2836dc59f605f74b35ad12f1ef8d2b8ace61424bf8e4c32f983b1655e68c3fe133a613a6f59b0a617552597ab4bc82d78af32df4035581a5002e0b9f86bc791a8efee0f54811ef4c474dbab9b11d9da67e42c2348e8fc717f05a6c51', 1798160127.0914388, 'bar');
INSERT INTO public.feed VALUES (18, 'schedule-notices', '\x785e558fcb6ec3201045ff857541800376fd1d59b5aa226c0607c58114c689aa28ff5eb0fb502416e8cce1cee54ef205c62ba4ec63203d118c9317e26db92ace01400d5dfb3aca466ad141b783c602b42d5756142fc7258d50dc7cf40ee718cf05e2d7e509b18cc6399ae073818c6c3c9a308165d71a80fe5c5dc9a5a64252a9f69cf74af5b26582775a8bb722598386f477923dc261ad369854f84fe2866ec6a30f53c1271f2aa8d187e85cad8906eb9a7fe716d309d2f6d284b03909d72a5a50de50d1d42aeba91d60cdfc1bee9e87b39ffc309715ef1fe54fe6373a2cf3fc787c03e2976a8e', 1798160127.2279859, 'bar');
INSERT INTO public.feed VALUES (19, 'schedule-notices', '\x785ecd55c98edb300cfd15c1e7c490ecec1fd05b4f0d50a04511c8361d6bc6160d2d098241febda49cc964da5e8a1668e7c46d683ef2e9e525f323d42770dea0cd7699ca6536cb4cc3a6d66dadeb750b6b596deb52afab526e6041b1c5a65e3554e731ba1aa8d677a60d3de240c17019df85725f77d0c41ef2c6e93640939f14979981cb0a59ace6aa9817cbbd94bbe57257acf3d572516e165fa8a8d14167bb97cc9b008734950fbaef297306783e90e3426ab2527359cee59a320e4e6642a3d8f1b1a792df6b417d43f4d4b805ed4dd50363658814fb4aad7efaec5e6e7734be943c34581ef46da6bd5abe25cfe89ec14d58b4b58c3106037fded8218db9a3b5d27aaedf6659e5403f735bb247632dd0175bdd7bb8cefe1e820aab7f81802061f504753027c2ac363297b3ac469f0e5d690f87515fee89d1c160e230c5522912e1997f0fa1bad3f6f818e888dbfed06ae32c78da63fac768471c63afdd8f09a623ddfdc7307dba0507b6e6035387eb2cebf14cf7af30324b5491da1ef5c8e932fdd17823d8c39d6f04d677e8021dafbfddf364b0d781387ef3a7e16fce593b6bec91bd6cdf8168d141ad7d10d80a740d3d75d1692f2c868eca382df611c4467cd46e263e4323b693b9efa25072b23f3823949aec4f3a0855dcec68852a27db2335adb0b908e3c5188308284cc83302d0c0a0693b741a437311ff92704ca47f242e6177e66858891a47c7a53ddfa6679aa508a52614491e2e09e6bbf77f7736547177b60f8e628d7bcd2816a3bb533c3a258f9e78c097e2430d44057d7c7d673b5a432e45c79be5772d5a878308bfdc799e1ea5d72d0462a18d7d4f1af61f5e0acff6bef34428a2ec800d30f55ed886d0218bd7131a1b581781958576e3a29d349d285daee847c406702e8ea4f8afca73bd7e07abdef0ae', 1798160127.7729409, 'stall');
INSERT INTO public.feed VALUES (20, 'schedules', '\x785ecd55cd6edb300c7e15c1e7c490ec398dfd00bbedb40003360c816cd3b15a5932f4932028f2ee23e5344dbb5d860dd8920bff42f1233f32cf999fa13b82f3ca9aacc944ceb355a67a146551153daf6429dbb6aeb77505ad808abe65c1654b71de46d701c6fa510d415b3ba1319ce737a6dc7723f451433ec7562b8f4a7e1414a8260a2c78b1598b625d543bce9baa6a8a87fca1fa50f3cd570cea659059f39c7915609feaf2416a8d9e13c0d31e151752928d58f372cd1fd0e3e0a8163c82141f3586fc5e0acc1ba2c7c40348af5a0d849640a2ed1ba6fae9d91daf1b2c9f732a1a0c15fa5ad34e54afce93754fe0162cd218c21883823f4fec2c96d9605bb13d97efabac75209f282dcab33206f0c5416a0f97d5df43d0daf65f204048b67d842ea82362165b9ef355d6599f06dd4a0ffb599e6f8ed9c1a4e2b4d852a845ca13ffee4cdd28cde1de3022bbfd7e90ca19f0d8c7f4c368663b472ddd7b07d111e7fede8c4f0fe0c0743460cc705965da9e70fead8dc41251a4b4073993bb4c1f2c6f06b3bff10dc1fad1ba80c3d3d7791e95d53220c7affa52fc5539496794399096ed46608375d0491f981d98753d2e3b1ba567c68611c3c8cd7611d8967d926ec5be40cfea45dc8d9109bec81f9d62422cf267199828ae72344c948bec2d266d6d7f66cab33906162c5321cf10400f93c4eee06814d685fc4ba76321fd3d7111bb530745b7a877385cecf3b57aa259b2a06b4191cec339c17cb3ff37658b1137a5be53045daf178fa06374538a7ba5a4d2130f685234a809a9200f2f7bd6601b72ce46ea2ced351b9c9d58f865cff3b4945e0e109085266a8d37ec3f9c943d995bcf13a190b293ed81a8f74c3284d1d2f17ab4ca04ba8b4097057be3a2596e3a52badce0df8809e05c9cc3ebe5b95c7e00542df09f', 1798160127.7729409, 'stall/2061-03-07');
INSERT INTO public.feed VALUES (23, 'dead-letters', '\x785e6d52ef6fda3010fd572a7f26c88e930091fa61132b2b6a528d562b619a2ac73e8889f3638e0994aaff7b9d6cdaa04cfe62dfbdf7eeee9d5f91d18c43cd34940685086307b3f528f0c984045c785488b1e78d217509e1634cc9843be98889201d9160e2624a2971304103d4d4c05bd08dac4aab4386d8c6a4b05741d808fb22602ee3fe58503fe0d432c794f913600c3a6eb5d31c2cb6c9e4daa8aa2a6cd0bcd467a1a100261c05c6801e6ae0951620866d57dbc8a283bad80d1ce23aaeff8871e8fba13b1e4e08f5285d59906086a1f01535d2c073df5963985236a381357dd7b26c99b2a9012aa069d8a613ed68c37da573d0e1d58d0425ae34fcda490d1dce54b5e416951953dba7f5d148d35b50ee941aa06abd6ec01a4bec55cb8d2c997a4e5903816749f0323fb2e5422d5d95df6e2bc9e9224b677bb9fe767ddd69eb5dc999b175c235530d0c500e2f7fd9bff533eb89351d853f5e51c97a173838a7bb18203bd30efe558d1ebc3d7a1b9ce2fb913fc09242ed92e5dcff00fdb3aa0b38ff3a6f57749ea55defe7eafd222f096e56afca4593ba1373578a96174671e9133e5b6462f63dbf2b93c39950551afb479dffab25cbcffb74a6b6c97251a7aed7b2326ed3cd792ba73ffdd295e92713cd6e8af89890e8313fc4459cc7d3385f4d37389e662ad9de1ea2a7c88ba6d1e1fe2932c95664abe94ac6c72feefde3ed3e3adaf380f7513fffcfb7b77712da14d1', 1798160128.9277875, 'stall');
INSERT INTO public.feed VALUES (24, 'dead-letters', '\x785ead94c98ea33010865f25e29c44603a0b4873c8d6195048948d908c462d633b1d1330081b0869f5bb8f4d6f6acd650e7328c97155b9befa53c58bc633824a92739a32cdd68caeaeb5358ad5113c18c31020035b06813d13f58721368783c180f4c019ab389e16392232965fe859c4699ac84b5167dfaeba9840dc89891024efe604a53926b85b1a2a94262a14e8a0df314007f476ba6ef77a3618762d53ef0fc049066128a066bf689c0af2d490853097f73981bc61a6ac84b174b4b584700e9fd5932aa99ba715b75bb39bc8618bb2ac10bc0573d262a96865244fa824525922cd289239172132f93383b9a0a291831571dcd6d2f39913a1d9863ce6f49932183f859093fe834c22b57b47733fc2895f2310972175fa4e342bbc89c39d24be3a514abdad3cb3658903373a6da59f8deb10e0fa78d0e962e2ea2418c72a0e814b76621b1e024b2c92471dcffde2347f2c8e605fa0c48f42d3bd9e0eeb0247b3260f1e8c26cf8b46f572a257cbad5e79febaf2a6e99bf9a98abb1e83cdc589b28164c8e49b677858d31575e9317094bf0e4d7c97fe50f6929d26922f59f616bba686296be6a7c0fdc88948d38b5b86f3bd7a4332dcb8432b8a815543e0cb7e9b3afa3170f57736e029ae5af2c5eb6ab57b677b6cd8e230512c4eed4d8fb7c56e749706fce9cc5845a34ad981bad6797b1b7c687934af62a5b465b8448988516c7d322b0e9458fc4de34d16ceabaf1e54cf8c53646e2e887dab592f768ee94f47bdaf9aeabf93da2b2d22a75a4633e14d1de14578efedf67d6f3a9236860e33acc54f4edff594dae8b765a3cf7f65abfe8d6dfc175b1018969aefbc6008aa59b7cf30e6a4ad5d49fd39c16f337e913b2a3f029afdeb4563b0d94a94324198e834fbdcd6e48e15e46bee8fc1b80ae77124672b0bc1434926869cd5ec2ecf3fb4d7dfafaf7f00551b7579', 1798160128.9277875, 'bar');
INSERT INTO public.feed VALUES (21, 'schedule-notices', '\x785e558fc18ec2300c44ffc5671a39a10d6dbe8313972a9b3834a2345513ba42887f5f873d71f3cc3cd9e317e495dc4e5b8e69010352201c20fa3a0ec1fa637f6a4327bd77adb54a0feea7c75691ecb5622ea7c7e688d93cc550e694ee6c96e7fa6589ec26f28f9944aa778a0d81bcd86545e3bda20a956ea46a547746345d67542f70d07cfbc290b7c58279418e85c64f33de31cf9cfc12dd46165bf92cd1b2c16383274e36dae3ff47f20013b7cc60b4406e5c8bb2603bdb3d2e571e15d6c44d76b9d2b8da271836deef3fac23555a', 1798160128.1206882, 'stall');
INSERT INTO public.feed VALUES (22, 'schedule-notices', '\x785ecd554d8bdb3010fd2bc267c758ce47131f7b684f854203859612647b1c6b634b469213c292ffde377692cd6e4fa585f6365f1ecdbc37337e8e7c4fe5919cd7d644792493348a235d41245ac8b2ae16455196995ccd95aa4896ab65218bcda22ade21cedbc1958458dfe83ab4d676308673ffca94f8b2a16a6829a99caa0355c9517298ee382c4bb3d54c66b36cb94dd37cb9ccb375b2dcacd2c5f21b822a1554943f475e07da8d55f9a0da169e13d16107c58531c94aced2f92ce5a21c1df5d44dc68a1f5a84fc5e0ae40d8347e29a94d7454bdc2bb708db77a4fae5d96dbac9517e9a72d164b8d0979ab672f9e23c59772037f5a28ce11e87a0e9cf133b8b3273c00a782e3fe2a870a40e9c1672af8d21bc58abd6133b6df14465d0477cb14a93348e4aeb47940ae569d7abf3cdde3beaf4d04da631d2625898bb0753d928b37f3434980bbfab9576863c6a183f1c4c6ffba155eead83a904666fcd78ba2647a6647090e11247ad3d01bbc20e8cb019da368ef6aabf89b627b3bbd3842e7d635d40cfed1586a3b6ad0a188dab3ed53d417fd0236b68170d56a0a5a0da3ae0f3f7e82e6cf12fe88e23de3a37a1c4e49f9433daecb9ef68db90e03e4be583b0b5b0aec22d108df2c2d8d0208cdd623b90588b4fcac5e22b55623389db6610329de40f4e0b2927f98b0a426657793042ce27d95b242d6c7516da8b7e082258a1430250b80c871124274e783a38dd757807fef05060cc8612dfad44236a673b21c5c8b750a6125e1d09cf625252f1f1fde72442ab157570ed30d51aed82caf1604d8c3f2e0cc6dae9bde60b5839ac0566f40a0a33365ae09ac019cfd27944efd5ddb92b6b44dc95cd8322f9b6de3c928fe05dc91e9539973eee50942f92751c75d822b5bfad772e600402a08bafc984c4234e2f4426e329f0aaa680fd9d36e6bfa39fefd1c9dc111f9713cbded98a78739f59a6d058decf27ab4de06b4c7ccf7055dc60a63f09789fbfc3afcb6088dcd0e33f73bb7797cb4fdadd1abf', 1798160128.6819913, 'stall');
INSERT INTO public.future_events VALUES ('kiosk', '322928640000000000242', 'worker ann', 3229286400, 1798160128.7619567);
INSERT INTO public.journal VALUES (1, 'bar', 'administrator', 'site.updated', '2', 'site', '', 1798160121.2379527, NULL);
INSERT INTO public.journal VALUES (2, 'bar', 'administrator', 'worker.updated', '3', 'worker ann', '', 1798160121.2379527, 'ann');
INSERT INTO public.journal VALUES (3, 'bar', 'administrator', 'worker.updated', '4', 'worker bob', '', 1798160121.2379527, 'bob');
INSERT INTO public.journal VALUES (4, 'bar', 'administrator', 'worker.updated', '5', 'worker cy', '', 1798160121.2379527, 'cy');
INSERT INTO public.journal VALUES (6, 'bar', 'administrator', 'worker.erased', '7', 'erasure dee', '', 1798160121.2379527, NULL);
INSERT INTO public.journal VALUES (7, 'bar', 'administrator', 'attendance.recorded', '8', 'attendance ann-7', '', 1798160121.2379527, 'ann');
INSERT INTO public.journal VALUES (8, 'bar', 'administrator', 'time-off.requested', '9', 'request approved', 'It is now waiting.', 1798160121.2379527, 'bob');
INSERT INTO public.journal VALUES (9, 'bar', 'administrator', 'staff-request.decided', '10', 'request approved', 'It is now approved.', 1798160121.2379527, 'bob');
INSERT INTO public.journal VALUES (10, 'bar', 'administrator', 'time-off.requested', '11', 'request declined', 'It is now waiting.', 1798160121.2379527, 'bob');
INSERT INTO public.journal VALUES (11, 'bar', 'administrator', 'staff-request.decided', '12', 'request declined', 'It is now declined.', 1798160121.2379527, 'bob');
INSERT INTO public.journal VALUES (12, 'bar', 'administrator', 'time-off.requested', '13', 'request withdrawn', 'It is now waiting.', 1798160121.2379527, 'cy');
INSERT INTO public.journal VALUES (13, 'bar', 'administrator', 'staff-request.withdrawn', '14', 'request withdrawn', 'It is now withdrawn.', 1798160121.2379527, 'cy');
INSERT INTO public.journal VALUES (14, 'bar', 'administrator', 'demand.forecasted', '15', 'week 2061-03-07', '', 1798160121.2379527, NULL);
INSERT INTO public.journal VALUES (15, 'bar', 'administrator', 'schedule.requested', '16', 'week 2061-03-07', '', 1798160121.2379527, NULL);
INSERT INTO public.journal VALUES (16, 'bar', 'manager', 'schedule.edited', '17', 'week 2061-03-07', 'Published revision 2, with 1 change by hand.', 1798160126.0801213, NULL);
INSERT INTO public.journal VALUES (17, 'bar', 'manager', 'schedule.edited', '18', 'week 2061-03-07', 'Asked for revision 2 to be repaired around 1 change by hand.', 1798160126.1881185, NULL);
INSERT INTO public.journal VALUES (18, 'bar', 'manager', 'shift.offered', '19', 'request handed-over', 'It is now offered.', 1798160126.514803, 'ann');
INSERT INTO public.journal VALUES (19, 'bar', 'manager', 'shift.claimed', '20', 'request handed-over', 'It is now waiting.', 1798160126.514803, 'ann');
INSERT INTO public.journal VALUES (20, 'bar', 'manager', 'staff-request.decided', '21', 'request handed-over', 'It is now approved.', 1798160126.514803, 'ann');
INSERT INTO public.journal VALUES (21, 'bar', 'manager', 'schedule.edited', '23', 'week 2061-03-07', 'Published revision 5, with 1 change by hand.
Confirmed by manager: Cy Marsh works Sun 13 Mar 09:00 to 11:00, 4 h under the shortest shift of 6 h.', 1798160126.8236268, NULL);
INSERT INTO public.journal VALUES (22, 'bar', 'administrator', 'shift.offered', '24', 'request offered', 'It is now offered.', 1798160127.0118797, 'ann');
INSERT INTO public.journal VALUES (23, 'bar', 'administrator', 'link.made', '', 'worker ann', '', 1798160127.0790014, 'ann');
INSERT INTO public.journal VALUES (24, 'bar', 'administrator', 'link.made', '', 'worker bob', '', 1798160127.0790014, 'bob');
INSERT INTO public.journal VALUES (25, 'bar', 'administrator', 'link.made', '', 'worker cy', '', 1798160127.0790014, 'cy');
INSERT INTO public.journal VALUES (26, 'bar', 'link of ann', 'time-off.requested', '8448e9601ba7451e2347731f3c05e2c4', 'request waiting', 'It is now waiting.', 1798160127.1086607, 'ann');
INSERT INTO public.journal VALUES (27, 'stall', 'administrator', 'site.updated', '25', 'site', '', 1798160127.263952, NULL);
INSERT INTO public.journal VALUES (28, 'stall', 'administrator', 'worker.updated', '26', 'worker ann', '', 1798160127.263952, 'ann');
INSERT INTO public.journal VALUES (29, 'stall', 'administrator', 'worker.updated', '27', 'worker bob', '', 1798160127.263952, 'bob');
INSERT INTO public.journal VALUES (30, 'stall', 'administrator', 'driver.recorded', '28', 'driver orders', '', 1798160127.263952, NULL);
INSERT INTO public.journal VALUES (31, 'stall', 'administrator', 'driver.recorded', '29', 'driver orders', '', 1798160127.263952, NULL);
INSERT INTO public.journal VALUES (32, 'stall', 'administrator', 'schedule.requested', '30', 'week 2061-03-07', '', 1798160127.263952, NULL);
INSERT INTO public.journal VALUES (33, 'stall', 'administrator', 'schedule.approved', '31', 'week 2061-03-07', '', 1798160127.7549062, NULL);
INSERT INTO public.journal VALUES (34, 'stall', 'administrator', 'driver.recorded', '32', 'driver orders', '', 1798160127.7820265, NULL);
INSERT INTO public.journal VALUES (35, 'stall', 'administrator', 'schedule.requested', '33', 'week 2061-03-07', '', 1798160128.2613084, NULL);
INSERT INTO public.journal VALUES (36, 'kiosk', 'administrator', 'site.updated', '34', 'site', '', 1798160128.6523008, NULL);
INSERT INTO public.journal VALUES (37, 'kiosk', 'administrator', 'worker.updated', '35', 'worker ann', '', 1798160128.6523008, 'ann');
INSERT INTO public.journal VALUES (38, 'kiosk', 'administrator', 'worker.updated', '36', 'worker bob', '', 1798160128.6523008, 'bob');
INSERT INTO public.journal VALUES (39, 'kiosk', 'administrator', 'site.retired', '37', 'retirement', '', 1798160128.6523008, NULL);
INSERT INTO public.journal VALUES (42, 'gone', 'administrator', 'site.deleted', '40', 'deletion', '', 1798160128.6809657, NULL);
INSERT INTO public.journal VALUES (43, 'van', 'administrator', 'vendor-document.received', '41', '', '', 1798160128.740436, NULL);
INSERT INTO public.journal VALUES (44, 'kiosk', 'administrator', 'worker.updated', '42', 'worker ann', '', 1798160128.7619567, 'ann');
INSERT INTO public.journal VALUES (45, 'kiosk', 'administrator', 'worker.updated', '43', 'worker ann', '', 1798160128.7924612, 'ann');
INSERT INTO public.journal VALUES (46, 'kiosk', 'administrator', 'worker.updated', '44', 'worker bob', '', 1798160128.8154354, 'bob');
INSERT INTO public.journal VALUES (47, 'kiosk', 'administrator', 'worker.updated', '45', 'worker bob', '', 1798160128.8425531, 'bob');
INSERT INTO public.journal VALUES (48, 'kiosk', 'administrator', 'event.overruled', '46', 'overruling 322928640000000000244', '', 1798160128.8692548, NULL);
INSERT INTO public.links VALUES ('bar', 'ann', '\x2fb12d899ce1e36b23e4c877405e02438387ab4d679601203d6c47ca640e5604', '\x5a95bc6a878e8859a3c0a8a8e4e82e118f519b8b87959d5974ee9f2efa61c8ac', 1798160127.0790014);
INSERT INTO public.links VALUES ('bar', 'bob', '\x82544fd3a058c6ef0f87433a42e6271bcf9c52f2df3e684de6a467deec380a44', '\xecee3885655b96327186e5cf08026dd65ff1de8d6136756d76fca7396ce9a862', 1798160127.0790014);
INSERT INTO public.links VALUES ('bar', 'cy', '\xa6da37aba125697b50bdfc18fdf7b5dc5ba2c98c7fcb12c3709f4e9447a767cc', '\x3a0e376247ae42d8f625f170008f01b59f0fca64f45afdf17ee0caeb00789926', 1798160127.0790014);
INSERT INTO public.marks VALUES ('bar', 'ann', 1, 1798160126.514803);
INSERT INTO public.marks VALUES ('bar', 'cy', 3, 1798160126.514803);
INSERT INTO public.models VALUES ('bar', 'ann', 1, '\x785edd54ed8e9b30107c17ff36c836dfbc0a8a900f4cb0ce87af86e4144579f78e21d7d2ab4f4aa5fcaa228298c5bbb33bc35ec960dd9b5c482d28f9b0ee55b956f7a426729a082567e5666d273c77052b4bc5bbea45940818fde2a4bb20b038a56620a334436bf4a0da0fa55e67522731a3884a3da9be5d46674fc711ef0b96f3882511cb70e8c7491abd200df72fcfa31e96b6b3a7097c7846893aeb5e4d9d227523e25424057de0c6e3a24a8a834f27df41ad6e9a2c65b4629e8e36861c10ebe5a5b5ae570ee18ce694514e054d688a98b346fd0ade8f7c92c3b4d40c76d77bdf48de6c67799c1d681371a4c22f66bf1fd0dbc1d734f6a8e74577a41ea4991525faedddba45a241cfd28f00e7f6d7e1065130cd36543659cba6df966571251256e49fffa27c84c59e4180d1da1958c9b38534304ae387a98f180a7ab8ded515114f21358367529e7bbf6caa8b48f06ff0728fa34077e90c749f4ec6ac93f3c907edfcecf745eebaac2a33fab7d00d0f8122042621300d8145082c436015a414261a64ca8304f06d845acd8368902d0fd08592dd686785cf7d35e3132fa4b627e755fae2f0af8effd767ef45a74625dd2ccdea91c7d6d9135618cc9cef57d866d53f771856ce6e876d9b09737de086fdf13f2eb06d48cfd91ec12db115d859c203b7db4f1d1fe056');
INSERT INTO public.models VALUES ('bar', 'bob', 1, '\x785edd54d16ea33010fc173f1b648c03815f41113260825517b706524551fefdc640efb8243de5214fa70821efb2ded9d9995c486bddbb1c49ce29f9b2ee4db95237242795ad082527e5066d7b9cd34ac655c223d1d6291246574eba3312a3536a40a493a62d8d6e55f9a5d4db40f238641459a97bd59463e7ec74ecf03d674914b038603b147d4ed2e811d744fee3a1d3ed58d676ea8127a6449d74a3fa5a91bce0a1e0714a9f7845619ac5e9c1df263f802c2f8a9d6034631e8d36861c906be4b9b4ae510e694623ca694c054de80e39678dfa9d5c4bbeb1812c3500dc651d1b97aff5bb10b5451051e67f21fb73c06807dfd3d8a31e465d93bc95665094e8f70feb4689013d4acf00eab6cfe18a9d80ccf251db04b00139e4beaf9827f819030bb37d96642ce5512232b11737609fc077830d38e318d3ce889324fbc6ed31cb93c5e2a0a2c253ad8fa00c135ed6d5f32012d001ab154ff74242058b2478c0a31fe2fb6d1c0dea736da08a7e3266e6d55fde6ae737b36db26e6dd100bd974111f187d1ec3e8a41eace0e0a569837f5c20757dbc97990f714df49e25622ff3afb5538d529e90669668a9eb3fa0bec8d5d265b7b2f9bfacbdff8bfd9f87b712d687de2056ffd8fe65e387a8d771e7a6469b051840f5cafbf002337a64f');
INSERT INTO public.outbox VALUES (1, 'jobs', 'bar', '\x785e55ce4b0ec2201485e1bd305602b414611d8e9c343c6e23da96caa3c634ddbbd499b3933fdfe06c282d605788c987192944314127e45d9de202e05807ad91ad938325d608a285a0cc38219dae2e85122d549bee7ec86308538df9b3fc25fc0806bf0a147078a507f0d3011861dd99b233e3574214e78a51cc1a217973abc8e9ac91da50f219fadf1fa363ed6f80679fb28e19a9b98ce3be7f01bdf73bd7', 'None/bar', 5, 1798160142.5327098, 1798160271.2379527, NULL);
INSERT INTO public.revisions VALUES ('bar', '2061-03-07', 1, 1798160125.9412253, 1798160125.9412253, '\x785ea5545d8f823010fc2f7de64c11958fdfe1d35d2ea4c545aad0926dabb918fffb6d919cc618a347c2433bb39dee34ec9c98550e4ab56105930259c48e00fbd23a818ea0395fc51f3cf9e02931043a6f09ad4158255b0858a36a47d8d729d07767d63c2f38a7ef932a41873bae82eb7879258f06f780973684d654bef14ec1746134d466c19c6a5b76fe8e984410fb204beb5e690d74a3430fe7e88181ec99816c828137845f31508bd63e76903f73904f70f086f02407317fe280c87fff44ef084f73103f73104f70f086f0eb0e682e8cdc41e5d48106274916339e47ac3296e2e0441161a1ecc50f319ccf38cd1042a77c77c106c41c009deac6b201aa1aa1b7b740633cdab2160a35589ac6a1caebdef4be15784f8444a2f4b881c7aee8f21a107415828234ce116bcd9172441a1fd2268917b3e532625bd10ffc325b642975d8832eff828b0cdbc6a0a3216ac7603828d30aa78c1ef797fec7cd51a0567a3bee3ab38170ec34c456c1aa946719c4552ee719a5983492c0548a44aee6f1a2ae52464d76e01a13a26e679476214521e410bd017a1dde6ee8369d478c6840f4bd0bfc65cc7f0125b8a177', '\x785eed59c16ee33610fd958067672129b5b3eb5b770f3d15688bf4d220106889b6b8914881a4e27583fc7b1f49cbb63616b332db43812c8245342467e67166de8c9467a2b96164f94c7849966445159911411b88087e33bc617f4b619ffebcfb0241d129c544b183e097cfbf41a06b69f2868bce304d968b6446b68c3de6da5065742e053636f87f464abaeba5d4409a24cb24815cb64c70b1c92bd92968105d5dc34c2d352bf3923aadf70f3352c99a43c5f029576cc3ad0d7fca5a660238ee89860d38d70982b30dfd966fa57a644ae72d53500bff9f5fe0136ba82873253b51c20778d5b538d68956b65d8dbbc0bdec91acd85a2a7b0fc9adf71b86744ed7866117c9322fec3d846ed5d5d6f76782cbc975c5d7a687b8f8805bb23e0da41e82dd5c525eef86f761779f1363b7057d6efb989c3e314537ecfc3967dd5ef2de1b6776f85c48a159d119fec4866b38ab983ea03ce2d97bf27ab17745c225e7cfc1f04a317a7c12d285aff7ca6eb789d93fb7d0cc8ccd0cd23dda78ef10cf4d1ff17e172dbbdae4407e72ace15d73b029a4e1c51053515181ab6a91bafbf44c3f2488ad5c7d6585bd011b5f6f1e49809b318a1636f1dc6e40e29b0a2b890df821a90ee241d27e2785d235b3956603e5b5f8ed8a154c98d3db823f35a3ca16914b37c48c7d8323f916605dc2db136499b9b49325abe1ab510cd98992e1a294db5e5db680ebb45ee7355ffb0cc1eddc38c86db7aa79418d2bb767576aae8cbc573e1c24f9e4cbc09dcc69c5288a319d11dab64a3e51185ed35a338be2896be6e8e19ed095b64071ce965841b5210fb0a801aaa81c24662a69e9e9abe440e2cdc1c7860356ea6e5733860df8056ca69c97f03c4bf0ef05aa8e94646b3559a4d7c9cd75726b3df5b40037f60c488525ab3d03fe2cc4d5ef1daf6b889474f57c0fe378768cd429141eac01baf7c2ee71025bf8b0db67c4b098e9130a9cae78cdcde1028ff1de339c43779e3f8eb5f94e209ecba2080471e2a2904d8bb459217e5b6e9075b6e7acb832956b427d9eb3a6ade50e9d69ad64f34ad809e48697beccfa8e2a57c77cfa2c57577f48f9f8663a65efe974ec86ffaf7ef4dfa61326af033b7dd95dfd4a95aedecca69bf76c7acfa6537202b7f9d1d7f53d37e10e1ae39d6be4f8f9cb0fbac3c5747e5cb41dcf8e13be47b64cb6f6d94d4967147f0c29fe7877b9e24f21c59f2e579c2601c558bcd8e3340d294e7f5031e288d1cf8ea167c29866772e8667c398de0c16fd1894fb7740d7b11e3118e2c1ab7f812169aae394feca5c769dfe348ac82d9e5ed5a9393f709578a170e3d5f759334df1693a5aa7fbf708dbcd5b2e841d12dd08fa3a3d61681e42308f403041711c824508c12202c104c571086e43086e23104c501c87609ce4906243929b56071314c7211867532018b2e96be20855f204c55108b27176cdaeb17831174d511c8700e43dd28381208b403041711c027498710437110826288e4310ea68594447c3d9c0d50c15c72108359e2ca2a3e16c00c150711c8250e3c9c63b9a1f62025c84b3010443c5710842b49d45f4039c0d20189fa627ce45f850169a55b178219b4e531c1103181a273db7783982098ae3108c931e105ccca6ee6ce0656fa8380ec138e9c18b8bd9d49d0d20f8d7d81486c649cf2d8e65d11b5c344df18fc7e0e49527f2253f30a606dfb1dc6706cd37873fd0b93f22e8cabe85f98fd8426eddb7856c719d62aec10527cbf97c99cded87878a6b23153e91df3fbcfc03787bcf40', NULL, 0);
INSERT INTO public.revisions VALUES ('bar', '2061-03-07', 2, 1798160126.0801213, 1798160126.0801213, '\x785ead55d16ec2300cfc973c772805066dbf634f9ba62a292ecd4893ca494013e2dfe7b4659ba68dd1318987724eed9cedbb1e99531e4ab56105930259c20e00bbd279819ea0395fa5777c71c7d71421d00747680dc229a921628daa3d614fc718fef2ce03cf0bcee9f74827c1c41a1f091fd2fb8fe0c1e20e70b88630868e6f8257707b62b474cd8279a5353b3d274c22885d4c4bcf9d3206a8a2c700a7e41b02d92502d98f04a4959f094cad9a5faa9adfd0b60989af695b2db4fbb66f29bfc080827f1efc94c4b731482f31486f603021f1f50c68c3ac7c81caab3d2dfb72be9cf13c61957524e123c9da41d98957562c567cc669ef115a15da01eb11bb07f4aa1d8ff550d508b33dbfd7238d0de8ca5a2834e048423d184c67bba0057e0d441b21c97f8217c3b5a87a0d08a68aeaa61ca784697b20f14b1ba24598a075c2b6a23b3fda0e4cf9ee33c4d535163d6d9f1e75bc57560bafac19ff0f571fbc63a77adb21d53ba7b651eee401505ba446fd9fe27fb7ac095672fddc13266a0ff89f4c267857b4d38340a3cc766c7c6b37108772ec3dbc60d59a6719a4552ee759ec3bf962c1d6522ce46a9e2eeb6acd68f82df8c6c619c186be44713e0ea22bd3726130712bc7555386b862e8e2a162309f37d77cf1c2', '\x785eed595d6fdb3614fd2b019f9d425216a7f55bdb873d0dd886ec654120d0126db1914881a4e27a41fefb0e49cbb61a4b09cdeda1408aa088f871ee3dbc9f649e88e68691c513e125599025556446046d3044f09be10dfb470afbf5d7ed570c149d524c145b0cfcfae5770ce85a9abce1a2334c93c53c99910d630fb93654199d4b81850dfe9f91926efb516a309a248b24c1b86c99e0629d57b25340105d5d434c2d352bf3923ad4bbfb19a964cd0131fcca155b732bc3efb29299008f3ba22103ca7582606f43bfe71ba91e98d279cb1460a1ffd33374620d1565ae64274ae800adba16db3ad1cab6ab711638971d93255b4965cf21b9f17a4390cee9ca30ac2259e6077b0d81adbadaeafe447038b9aef8caf414e71f704a56a7c1a8a760179794d7dbe179d8d5a786b1da923eb57c6c9c3e3245d7ecf43e27dd1ef24e1b2776f85d48a159d119fec88673d8ab98deb33cf0d969f272b257454225a7cf5ef052317af812d299afd7ca2eb78ed97fb74066c67a06e91eacbdb7b0e7bab778bf8a965d6d72303fdad6f0aed9cb14d2f062c8a9a8a8c051b570dd9d7ba61f12d8562ebfb1c29e80b5af170f27c0c918450beb786e3528f1758599c41a7cef54fbe181d3fe300ad015b391660de551fc72c50a26ccf169419f9a516583c8b91b6cc6be43917c03b2cee1ed0eb2c89cdbc992d5d0d52806ef44c87051ca4d0f97cda13aad5779cd57de43703a578e72db2d6b5e50e3c2edc9859a0b23af953707493ef930703b735a318a604c6784b6ad928f148257b4d6ccb278e49ab9f47047e8525ba2d86743aca0da907b48d42055548e123395b4e9e99be460e2c541c7868356ea4e57338605f805d94c392da17996e0df33a00e29c9c66a324f2f93abcbe4c66aead302d4d865402a6cb2da65c0cf425cfcd1f1bac690922e9eef201cdf2e23750a810769a0eeb5b06bdc800d7cc8ed3d6218ccf411014e97bce6667f80077bef329c63773a7f1c62f33d81f85c16954060272e0ad9b4709b25ecb7e1065e676bce922b53b922d4fb396bda5a6e5199564a362f063b01dff0a3cfb3bea2cae5c19fbec8e5c59f523ebcea4ed9bb3b1daae1cf558ffe5f7742e7b5cf4e5fb717bf51a5ab57bde9eadd9bdebde9383921b7f9d6d7d53dd7e10e0ae3ad2be4f8f9db37bac3c9f4fa30692b9e6d277c8d6c996cedb7eb924e007f9c02fe787b3ef0a729e04fe703a7c9043026cfd6384da780d33702c38e68fd6c1b7ac28c6976eb6c78d28ce9d560d2b741b9bf03ba8af580c6101f1efe1982a4a90e5dfa0b71d965facb282337797c54c7e27cc355e242e1daab1fbd260cf8d81dadd2fd3dc256f3960b619b44d782be744f08ba9e62701dc12000388ec17c8ac13c824100701c839b290637110c0280e3188c2739b8d830c985c54100701c83f16c0a06c36cfa32714c4572007014836c3cbb6697983c3b178500c73140f21ea9c16090453008008e63800a33cee02a824100701c83a98a96455434ec9d389a21701c83a9c293455434ec9d6030048e63305578b2f18ae69b98895c84bd130c86c0710ca6d27616510fb07782c178371dd817e1a16caa57c5e499d9340c38c20610349ef4dce4f90c0280e3188c273d30383b9bbabd1397bd21701c83f1a4072dcecea66eef0483ff2c9b42d078d27393635ef44a2e0a037ebb0d8eae3c9197fc8036d53eab9ff77a3096968cea4edcd62027e03161a24b1db9243aa9ee9944f3f5fe0f8cee8f20bab2b7c89ff948476ec0e79fe92b77f830e0b77bf8a927a68097a030b70e008e6210f2e414c42004388e41c0db56188300e0b73340940bb9714f9cd9fc32c5f50a793e595c5f2fb2b97dffacb83652e12f7577f7cfff02091a07c4', NULL, 0);
INSERT INTO public.revisions VALUES ('bar', '2061-03-07', 3, 1798160126.3902555, 1798160126.3902555, '\x785eb595dd6ea3301085dfc5d7b432f96980e7e855ab15b2c910dc181b8ded44ab28efbe6360dbaa4ad3505a2917e48c19fb30339f4fcc290fa5dab28249812c6147807de9bc404fd2823fa4777c79c7371421d107476a0dc229a9216a8daa3d69cfa718fef0ce23cf0bcee9f7442bc1c43dde123ea6ebb7e0d1e21e7038863086966f8357303f315a3a66c1bcd29a9dff244c22887d4c4bcf9d320668478f01cec90503d93503d9a706a4955f189890789681fc9a817c868109896f31500bed2e9620e5571c50f0db3d3425f13c07e93507e90c071312dfee80c6c2ca17a8bc3ad0dcacb2d53dcf13565947343811211c949df84b9105bfe7344208ad0aeda0f58a3d007ad58ecb7aa96a84d98dc2b2571a1bd095b55068c0d134f662309ded8216f831108944f478272f8763d1ee3520982a8282729c13a6ed9138226d88b43141eb84ed44f7ffd17660ca57649157d758f4d47d7a44c241592dbcb266fc3f1c7dc0d05ef504238038a776911c8413a82dd287ba008f0923328d7e1312df5ef78489da03fea493af31f82b4e22e58f028d32bbb188addd422cf0a9bf5a0a566d7896415ae57291c51a12ae0bb69162291f16e9aaae368c1aa905dfd858ef17ab8c8f371dc4bb82fa1483890dde77dc7a9d300a0362e87c8c0f24fb07320a17de', '\x785eed594d6fe33610fd2b81cece42521a67e35b770f3d15688bf4d220102889b6b8914881a2e27583fcf73e92966dad2d263437870259048b881f33f338336f86cc73d43145a3c573c4ca6811e54446b388930643117e53aca1ff0aaebffebefb8a81a29792f2628381dfbefc8181ae162a6b18ef15eda2c53c9e456b4a1fb34e11a9ba4c702c6cf0ff2c2ac96618250aa371bc88638c8b9672c65759257a0909bcaf6ba8a94547cbac2446eafdc32caa44cd2062fc9549ba625a87dda535530e1cf751071d30aee711f636e47bb616f291ca2e6ba98458d8fffc029b6843789949d1f31236c0aabec5b69eb7a2ed6b9c05ce658b24a74b21f539c437d66e28ea32b25414aba234b5838385902dfb5adbfe1ce170b2ae624b35409c7fc229699b46a316825e5c12566fc6e7a1579f1ac66a0dfad4f2a971f2442559d1d3fb8c767dc85b6b8cdaf1772178478b5eb1273a9ec35e49bb1dca3d9ead25c79383290226197b768a7349c9fe8b0be3bec12abd5c07e6f0dd4232553a32a2fe51fb7b037fae068f0fab48d9d72a03f2836d0deb9b9d4e2e142bc6988a8a701c558bd0dd8667f229866f45fe8d16fa04b47fad7a04014e464952e8c033ab0189ad2accc4dae1bba0da0d8f82f68751085d529d69da51568a5d2e6941b93a3c2dd85353227512997083cfe8771892ad01d604bcde112d521376a2a4356c5592223a91328c97623d884be7309dd4cbac664b1b21389d2b03b9edf39a154499747b36a966d2c85a65dd11c5b7360dccce8c54942019935944da568a2702c54b527754a378621d35f4701f91bcd340b14fa758413a153d406307504565205155094d4fdf040312ab0e36360cb01273ba1da558805fc066d25809cbd318ff5e206a4f493a57e37972195f5dc637da524b0b3063cb80846bb2da32e0af9c5ffcd9b3bac69014269fefa11cdf86917a89c4833640b756e8356640273ef40e11314e66f284042739ab99da1de0dedf5b8633e84ef3c73e373f08c472591081c04f8c17a269113639fcb7660a51a76b4ecea4aa4c111ae29c366d2d36a84c4b299aa3c19e2336ece8cb6ca8a822dfc7d317915ffc25c4e3abe1947e84d3be1afebfead1fb86133aaf1d3b7ddd5cfc4e6457bd1a4d571fd1f4114d87e4046eb3adafa97ba6c31d15c63b53c8f1f38f6d74c793c9f57e52573cdd4ed81ad952d1ea6fd3259d10fcd925f8f3ddf9826f5d826fcf179cc40ec1983cdbe22471094ede28187e44eba7dbd0136e4cd23be3c3936e4cae4693b60dcaec1dd054ac473486f8b0e25fa048a86adfa51fa94b2f935f261199c9c3a33a54671bae12170ad35efd18357e820fc3511b3ddc2374356f19e7ba49342de8717842d1b50bc17500020fc16108e62e04f300041e82c310dcb810dc0420f0101c86609ae410626392f3cb030fc16108a6d91408c66c7a4c1cae4cf6101c84209d66d7f412936773918fe0300420ef891a0c046900020fc161085061a6115c0520f0101c86c055d1d2808a86bd8ea3190b0e43e02a3c694045c35e0782b1e03004aec2934e5734dbc438b8087b1d08c682c310b8683b0da807d8eb4030dd4d7bf645782873f5aa983c934dfd0407f8008aa649cf4c9e8fc04370188269d20382b3d9d4ec755cf6c682c3104c931eac389b4dcd5e07829fc6a650344d7a66722a8a5ee1223fc16ff7c1c19527f092ef6853fdee5880eaf104e0e82d27d42ad9534d6f25edd86af76741f3a78baed277bff73b889ff78ce2cfcfef7aa613d765b8d2e3d1c5e3a2e327f8ede970e23dcae775c70b818fe030041ecf487e083c04bf1d0152938bb5794d4ce797096e32a0d478717dbd48e7faa9b1629d12127f14bb7f78f90ff028e256', NULL, 0);
INSERT INTO public.revisions VALUES ('stall', '2061-03-07', 2, 1798160128.596045, NULL, '\x785ecd544d8bdb3010fd2b83cede606fdafdc8b187f6542834506829418ec7b136b6644652c212f6bff7c9ca26ee5e5b68c187f9b266e6bd9939296f026f4ca356ca07ddf7aa5047e6fd068a04186fcbbbeaa65cde94f7f0c018a287b565ed4ddd73b275a60db0fd3825f79b7fd6e5e3aa2cf17d4724db94e5fae0ba7a7f751e9dec597221da5a84373118fef387c5a1cc950a06bdbdfc2c542dacf7e959c8a3b19691b1d5bde7e474f5136f8339e08fbb7251166aeb3c5038a95a7bde8cfaf9d53e0a0f260ed93445ba034b30c3392affdc69bb9b1b3a17c56f5a6dc4b2470d5354b4a31b63afe5ad23f100ccde9a91ba6561bb4de0e0859742f5ee08ec6a1713c236f67da1767a7c15ddc87673a1095dface4940cffd19868371bd0ec6d9b39eebced0efcdc41ada45830d68a9b975027cfe1eddb5abff05dd85d26d60c92825f28f5aacb1bbd4b75a774ca9cfadf6815c4b4e1a164f9df6645de81096dcb48e4c0ff4594b41dfb8a1c72caebb485599e58f62a8aab2fc5507aa6ecf72b4542db3ec1d1ead5df34cc6d318030547262c004a2a4330822c7444ea2066189007fe302bb048862dfebba38e5a71035534f14dda36e4f58191169352d2a70f5f160aad363cc0b5c1541bb40b2a3198d33c81f1f9c260acc5ec8cc5043482b5c08c9e41498c4d16b83238c9a29f27f47e3b1a17e5011117e571a654e55ca9e6caed5c59a6d2a71d52ab778b87420dd822bd7b5def15c108044057ba261989394e572217d329f0bae580fdcd1bf3dfd19feed1d15e109f9613cb3eb886d3e69e92cca173693f9f9cb1215d634ef70c5745a24dd768ba10cbfb42c1cd22710cd77bf70be361d308', '\x785eed576d6fdb3610fe2b843e2786a43469e26feb80edd380bd7818b0a0102889b2584ba4c697b89e91ffbee74849b61307498175c0801685431e8ff7c6bbe74efbc44a2792e53e9175b24cace35d975c248af720265839d98bbfb5a2ddefabef41a8bc3142553b107efcf03308b6d3aee8a5f24ed86479935e245b2136054419670badc0d8e3f722a9f96ea272076a9a2ed314743d0825d5ba68b5379070bf274e5a8cf79c17e0da8a9acc693d7e1b234931a4e0d7abe423fe903a127a17850a45fe64d7b47bc479d5692beaa2e6c1ca7b505addc951d1615718b19664b3f25d173d0992ee4fb5f5fc73b1d566238c2d06612016f1d83fc247d1735517467b55c32798e00732d281ca4d1ddd33baa3783a19625d1bf9200cf6dad490070a49a46024cbfc7a81785a2786d1e8bfbc403446eb74d35871147bb096dce2380db75a23d586afa77d27b84584c259af69197da4f04f6bc7ed2668a2907935e8c1771c76ec637c6d518a461b323e7d3fc7d916bc71c1833c8fc429ac0888f11d057c9f20430adbcac64def1cb55324cf91c15d73d9ed9e739f23839b9eea1cfb4b748ea02338e7ef05ed948307239fee2badaca8bcc3e39df2e2ae11f6a99b070b9f1f4ea6689814ec99159746f0c34ee99074f3c3819dca73da0f902cdc98283b64e07acad18983d7be73454889e818aef4d2f7b33ea59dac4efda95aae10a601c53b16285dc5cbeaf293a8c87d7adda81b2980b038c32baaccc00e7fe4ba9df26e4ea9997c52674fa810da08021b7aa52825b21b5109e58e43057b90df867024241bb24a7c8621c516de861aa51b28a898fdb5e8a8008d406ea2caa5aaf5761297dfc074de3545279b981e08cfd522858ac1979dacb80b08b10fe8102a3f5a15df6246a070b3e0ade0c08fec22e1c360f403876267bc20271ea4150120ef135e5af293b00df55551a57e84420b9faa3678245cab09d23e690947a23698d84b7895c5821780c825164074138c84e1798a7f8f107500652ad4f426bb4caf2ed3f7e47e04b2004da10b7045703df680ef9462bff80855045c0198037405d4f40645076df03c5a413c8140550fbd53429c16327f4071f35276d2cdf13b3cf798c3c1bb6fe011a07384b1af041e7827a92add0f489b12efb7950e59475db294c6b5a16d4e692efaa1d33bf4d2c6e8fe19d12be446a43e5e8cf954eaf2904f1f74c97ed57af36a3ae5dfd22934c8ff612ffa3ae9846c8ce35540aa69e03b40d92acc7ef8ffe73cff1d1d8651703c3c1dc006a1071ac8d2c52d8d3d711e8b703862e03c996dd02900903346c7d9ec74faadd07943177ed54634031ae628d1a956ce789491c5a3d16fe0cebe889b86b5b7cbbefa22ee77e7b9c35c39cec818556500778b265285bef27434d646ae257d40c437298ee2fe7c6a9e3e1a4e7adbbcb9454ecc9bbba34d4603eb749265c79bfc787335f53b18fa6e718bc214d686512a74c3250391b54c378cfa29237064ae156cb2994e621e2dc20789e58d38f4be6d9c5d42735d9dbdc55a6e19e6b3166c2494adbc60b7ec276e2ed81fa2667771b96a3dcbd2b8fec148966571fd1b772ccbc7b5572cbb8a6bab21b4d4f58e49cb06ef98d34cba0539abb76a8e78fc280843160d7cd41960ca615c25c22095a20984d6b5b0723d7f5684b9c9b6e1f0d5aa885f6e2f546e9c558aa331a5c6083e26cfbf0509f43cd3e47dec58c33b2b5ea8d43763cfb107b131fee71ec03da5b721c8f9cd65965fe6d72b40c1f5f532bf25ec6ca575da602ec393ff03028253e0', NULL, 0);
INSERT INTO public.revisions VALUES ('bar', '2061-03-07', 4, 1798160126.514803, 1798160126.514803, '\x785ec555db6edb300cfd173dbb859ca4f5e53bfad4613024878ed5c8924149098a20ff3ecaf6d6a26bdc781950200fce214df1f8904727e694874a6d59c9a44096b023c0be725ea02768c51fd33bbebee3194508f4c111da80704a6a8858ab1a4fd88f530c7f78e7891725e7f47ba64c30f18cb7824fe9c35bf068710f38b6218ca1f46df00a6e2f8c96da2c99575ab3f3cf844904b18f65e9b957c6009de831c039f984403e4720bf48405af9058105856f2250cc11286e20b0a0f035041aa1dda712a47c8601052fcd50fd3aafc092bad710b83442693ad77ffaef3bb0a4f0350446056829ac7c81daab036dcd43b6b9e745c26aebc80b4ee40f0eaa5ebc5264c3ef392d1042a742376203620f805e7553da00d5ad30bbf7406b03baaa110a0d385ac5212b98def6410bfc18887644d6f10e5e8f5dd1e10d20983aba04d538274cdb239988b4215a8d095a276c27fadf8fb60753fdf12ba2ea5a8b9e88ebc90f0eca6ae19535d3ffb1f3d183f66ab02f720fe7d42eda0679093416e93bfded1c4bc66b91f52d297cbdec09138d07fc9f4cbe6501e3fc1e051a657693849ddd4294f734dc2a25ab339ee790d6855ce5514172ea926552ace5e32add3475c6688c3af0ad8d6ac396eec6a8b483784fd098623071bca7a15586be1a863e2695e306fd0242301601', '\x785eed595d6fdb3614fd2b819eed429217a7f1dbda873d0dd886ec654120d0126db1914881a4e27a41fefb0e49cbb61a4b31cd154581144111f1e3dc7b783fc93c478a691a2d9e2356448b684964348938a93114e137cd6afaafe0e6ebefbbcf18c85b2929cfb718f8edd31f185095d059cd78aba98a16f378126d287dcc942652ab4c702cacf1ff242ac8b61b251aa371bc88638c8b8672c6d759295a0904de5615c45442d1222b8845bd7f9844a5a81820fa5f99a46b6664b85d4632e5e0711f29c880722d8fb0b7265fb38d908f54aaaca112b0d0fff9053ad19af02293a2e5057480566d836d2d6f44d356380b9ccb8ec992ae8434e710df38bd21486564a529564569ea063b0d812ddbcae8fe1ce1703255b295ee28ce3fe0948c4ebd5147c12c2e08abb6fdf330ab4f0d63b5217d6af9d03879a292ace9e97d56ba39e49d36566cff3b175cd1bcd5ec89f6e7b05752b56779e0b3d3e4f564a78a804a569fbde0a5a4e4f0c585355fa795596e1cb3fb6e804cb5f18ca87d34f6dec29eebcee2dd2a52b495cec0fc685bcdda7a2f930bcdf23ea7bc241c47d5c07577ee197f88615bb1fc42737302c6be4e3c9c0027a325c98de3d9d5a0c4d62566b0e9c8a9f6c33da7fd6614a02b6a22cd18caa1b8e592e694ebe3d3823e1525d204917537d88c7e8522d90664adc39b1dd122b56e270a5a41572d29bc1321c37821361d5c3a87eaa45a65155b390fc1e9cc2ce5a65d562c27da86dbb30d351b464e2b678e28be7561607766a4a404c1984c22d234523c11085e914a51c3e289296ad3c37d4496ca10c53e136239513a7a80440552796929515d0a939ebe0806264e1c74ac196825f67415a558805f90cda4d5129aa731febd00ea90924cacc6f3641acfa6f18dd1d4a505a8b1cb80849b64b5cb80bf727ef567cbaa0a4352d878be87707cdb8cd44a041ea481bad3c2acb10326f021b7f3887e309327043859b28ae9fd011eecbdcb7096dde9fc7188cdf704e272595002819d18cf45ddc06d96b0df8669789da9394b2675698b50e7e7b46e2ab145655a4951bf1a6c397cc38dbe4cba8a2a96077ffa2496577f09f1f8a63ba5efee74a8863f573dfabeee84ce6b9f9d3e6faf7e2752956f7ad3ecdd9bdebde9383921b7b9d6d7d63ddbe1f60ae39d2de4f8f9c735bafdc9e4fa30692a9e69275c8d6ca868cc77625a8613c01fc7803fde5d0e7c3b067c7b3970128f0063f2628d93640c383913187644eb67dad013664cd23b6bc393664c66bd49d70665ee0e682bd6231a437c38f8170812ba3c74e9afc4a5d3e497414676f2f8a88ec5b986abc085c2b657df7a8d1ff0b13b1aa5bb7b84a9e60de3dc3489b6057ded9e10743dc6e03a808107701883f918837900030fe0300637630c6e021878008731184e7270b17e92f38b030fe03006c3d9140cfad9f475e2188b640fe02006e970764da798bc3817f900873140f21ea8c160900630f0000e63800a33cc6016c0c003388cc158454b032a1af68e1c4d1f388cc158e149032a1af68e30e8038731182b3ce97045734dcc482ec2de11067de0300663693b0da807d83bc260b89bf6ec8bf05036d6ab62f2c26cea071c6003081a4e7a76f272061ec0610c86931e185c9c4dedde91cb5e1f388cc170d28316176753bb7784c1ff964d216838e9d9c9212f7a2317f9019f6f83a32b4fe025dfa34d35cfea97bd1e0ca5252ddb13b735c8f1784cf0e852fd80cfb1c610019fb7856302f60970b0b2cda63eb867eb6f5f8c145befffd66aff1ea44a73a1fe99bd6be031c0cf0b7ea87b0d33f07814f363e0017c8e830d32f0f164af1ce5031cc6c0e399cf8f8107f0f90c10e55c6cec6b6f3a9f26b869a2e4c58bebeb453a374fc125535a48fcd1f2fee1e53f85a34e1f', NULL, 0);
INSERT INTO public.revisions VALUES ('bar', '2061-03-07', 5, 1798160126.8236268, 1798160126.8236268, '\x785ead554d8f9b3010fd2b1667368290928feb9e7b6a4ead2a6460086ec046b6491445f9ef7d36d9ee26dad0a4a9c4c17a63c6f3e6e3cd3130c25226ca6015e45c0761b027da66c6726d014da3347e899297680e0b40db1ba0859255230aebb05a5416d88fa3335ffdb38e96ab28c2f71d3749ba37de1daee32fefc6bdd25bd243185c4a5c2f7b2be879c75a35049f56344d70fa1906b926be756e71ee84948417adeee9147e4260314660719340aef2bf1078c0f15304966304964f1078c0f13d042ade984f4b1047230c60bcd543c561bc028ff8bd87c0ad168ae3b1f8e37f9f81471cdf43e07605923106c93a8e3f9fe2cb0a8c4d1e6c2aff4585153b8c6a9aa693240da131060274842819ca3a7e80258a2611a656532bfa76c03ca276a4ad68cfd73c54d45c6ece40e2915af5da6415175a92810078b0979deafa86eb6b83134108d6073819c2c2eb15699285d326f8388541a3f690ae5cf54ee064df3461b0e1dddb517524b33f2a09aea656da22ddcd5985764235dc0a2507b1d3bd17ac569cffca7ce04e97df24d2dd0b905ef8e21f353abeac146f1111ec3347b40567be718e5f0fec2bd7a666ce9f61df7ac9e2c441cc8b35b38af992866cc66a064ea499ad89f9b0c9581ca0f84c552c65f504715da828621a523f90d90a2ffabc2ca1b3105faa9446104392786549bb125f2f8e2b22978b03c6e75bce6d823dd752c88dcfe62b169ad02d952c3fb0964ba44aafd87f4e15de6c5549aeee47bfe4b048e7d1624171b1cca70b971f2c8e5530cf7992a7d3785615f300fdd592ad954b239558d52e8f86dcda4259352a8cc63f77b39048a8ee3b7769350cf46fa2624b14', '\x785eed59df6fdb3610fe57023ddb85242f4ee3b7b60f7b1ab00dd9cb8240a025da6223910245c5f582fceffb485ab6559b4a686e280aa4088a883feeeee3dd7d77649ea396291a2d9e2356448b684964348938a93114e137c56afa8fe0faebafbb2f18c83b2929cfb718f8f5f3ef18682ba1b29af14ed1365acce349b4a1f4316b1591aacd04c7c21aff4fa2826cfb51a2301ac78b38c6b86828677c9d95a29390c0bbaa829a4ab4b4c80a62a4de3f4ca252540c22865f99a46ba675d85d5a33e5c0711fb5d001e33a1e616f4dbe651b211fa96cb3864a8885fdcf2fb089d6841799141d2f6003acea1a6ceb78239aaec259e05c7648967425a43e87f8c6da0d456d46568a625594a676b0b710b2655769db9f231c4ed6966ca57a88f30f38256dd360d442d08b0bc2aaedf03cf4ea73c358ad419f5bee1a274f5492353dbfcf68d787bcb3c6a81d7ee782b734ef147ba2c339ec95b4dda33ce0d959723ad99b226092b167af782929397c7161dcd75ba597ebc0ecbf1b48a64a4746d43d6a7f6fe1cf75eff17e1529ba4a65407eb4ad665dbdd7c98562f910535e128ea36a10babbf04c3ec4f0ad587ea5b93e01ed5fab1e4180935192e43af0cc6a4062eb1233b176f83ea8f6c383a0fd6e14425754679a76949562974b9a53ae8e4f0bf65494489d4426dce033fa0d86641b803501af77448bd4849d2868055b95a4884ea40ce385d8f4e2d2394c27d52aabd8ca46084e67662037ddb262395126dd9e4daa9934b256597744f1ad4d03b33323252548c6641291a691e28940f18a542dd5289e584b0d3ddc4764d96aa0d8a7532c27ad8a1ea0b105a8bc3490a82a85a6a7af82018955071b6b06588939dd96522cc02f603369ac84e5698c7f2f1075a0249dabf13c99c6b3697ca32db5b40033760c48b826ab1d037ee2fcea8f8e551586a430f97c0fe5f8368cd449241eb401bab542af31033af1a1b78f8861329327243859b28aa9fd011efcbd633883ee3c7f1c72f39d402c97051108fcc4782eea0661b384ff364c21ea74cd5932a94a5384fa38a77553892d2ad34a8afa64b0e3880d3bfa32e92baa581ee2e9b3585efd29c4e3abe194be87d3a11afe5cf5e8ff0d27745e7b76fab2bdfa8dc8b67c359a66efd1f41e4dc7e4046eb3adafa97ba6c31d14c63b53c8f1f3b76d748793c9f56152573cdd4ed81ad950d1e86fd3259d11fc714cf0c7bbcb05df8e09bebd5c70128f08c6e4c51627c998e0e48d82e147b47eba0d3de3c624bd333e3cebc6643698b46d5066ef80a6623da231c48715ff02454295872efd445d3a4d7e71223293c74775acce365c052e14a6bdfa3e6afc041f87a336babf47e86ade30ce7593685ad0d3f084a2eb3104d701083c048721988f21980720f0101c86e0660cc14d00020fc16108dc2487101b929c5f1e78080e43e066532018b2e929718c65b287e02004a99b5dd329262fe6221fc1610840de8e1a0c046900020fc161085061dc086601083c04872118ab68694045c3de91a3190a0e43305678d2808a86bd23088682c3108c159ed45dd16c1333c245d83b826028380cc1186da701f5007b4710b8bb69cfbe080f6563bd2a262f64533fc1013e802237e999c9cb1178080e43e0263d20b8984dcdde91cbde5070180237e9c18a8bd9d4ec1d41f09fb12914b949cf4cbaa2e8152ef213fc761f1c5d79022ff91e6daa7e56bfecf5c0454b4a76676e6bd0e3f198e0d1a5fa097e8b375c007cde168e0198274067659b4d7de406d93fc61c785f4892c3e383db7ec725dd1c9a79a66ad97aff075ef347a8b6d4b7f89f39a41d2f107ea1f74363da8dc0e325ce0f8187e0b744b513814ffafcc8b47403f0785af462f64bdf2cc71b4e2439171bf3c29ccea7096eb728b3f1e2fa7a91cef5f373c95a2524fe507afff0f22ffcfc6e9d', NULL, 0);
INSERT INTO public.revisions VALUES ('stall', '2061-03-07', 1, 1798160127.654384, 1798160127.7549062, '\x785ecd545dafda300cfd2b519e7b510bda1df003f6b6a7214dda34a194ba349736ae9c048410ff7d276d070ced6d93ee100ffeaa63fb1cfba2bd0db4b5955e6b1f4cdbea4c9f880e5b2812609ce7afc54bbe78c93fc20363881ed69a8cb7654bc9d6d83ac0f6fd92dc4fdf6cf2d53acff1ff864872e9957bc24df1e1ee3cb11c48c6428c7308af62b0f4f7898551e65a078bdeae3f325d0a99434a0bb9b7ce115eac4debe99afdbb0e4a2edfa303b4c4e51bed823da2e76299cff24cefd803c88b2e8da76d6fce37472fd4d9d88db621948f24c17653d8f87563dcfed1d07014bfad8d15471e731ca2a2ebb98fad916747e212707f36e3e99a84dc2e018c0cd74cb77c02fe25c7c492623ea4dd9b3eb917c30fe5f5e4b637bea159dfb00480d74e781e2db7265876933e163f292723ceba7dd2f4a62155b3d0cef8a0b8562c1589578df1ca71681096dc6a13492dd5672399fa4a955a8de2a689aac847f993585514a3fcc50455cc27393a552c46d93392965c9d95f5aa8f41055636cc341aa8a833980ea0b1a80bfcc3708799609b1e898bdec5eead03912b01b898f3547da2d960816bec2259cc7968f3b7e5bd294b44dc94d58352e48f4af1a8cc1f95452a7de041422a01d5810a66ff6bcfd618c32c574d9a6cda6b550b772afc71e6b36129bda92980852eb62d0ed07f88149fdc6de603a140d98e2b4ad4bb249942c3e978bdb17521dd454a9705b391e8d24e0d3c5fbc661a6e12897db85f9e9f6c45a8fe', '\x785eed576d6fdb3610fe2b843e2786a43469e26feb80edd380bd7818b0a0102889b2584ba4c697b89e91ffbee74849b61307498175c0801685431e8ff7c6bbe74efbc44a2792e53e9175b24cace35d975c248af720265839d98bbfb5a2ddefabef41a8bc3142553b107efcf03308b6d3aee8a5f24ed86479935e245b2136054419670badc0d8e3f722a9f96ea272076a9a2ed314743d0825d5ba68b5379070bf274e5a8cf79c17e0da8a9acc693d7e1b234931a4e0d7abe423fe903a127a17850a45fe64d7b47bc479d5692beaa2e6c1ca7b505addc951d1615718b19664b3f25d173d0992ee4fb5f5fc73b1d566238c2d06612016f1d83fc247d1735517467b55c32798e00732d281ca4d1ddd33baa3783a19625d1bf9200cf6dad490070a49a46024cbfc7a81785a2786d1e8bfbc403446eb74d35871147bb096dce2380db75a23d586afa77d27b84584c259af69197da4f04f6bc7ed2668a2907935e8c1771c76ec637c6d518a461b323e7d3fc7d916bc71c1833c8fc429ac0888f11d057c9f20430adbcac64def1cb55324cf91c15d73d9ed9e739f23839b9eea1cfb4b748ea02338e7ef05ed948307239fee2badaca8bcc3e39df2e2ae11f6a99b070b9f1f4ea6689814ec99159746f0c34ee99074f3c3819dca73da0f902cdc98283b64e07acad18983d7be73454889e818aef4d2f7b33ea59dac4efda95aae10a601c53b16285dc5cbeaf293a8c87d7adda81b2980b038c32baaccc00e7fe4ba9df26e4ea9997c52674fa810da08021b7aa52825b21b5109e58e43057b90df867024241bb24a7c8621c516de861aa51b28a898fdb5e8a8008d406ea2caa5aaf5761297dfc074de3545279b981e08cfd522858ac1979dacb80b08b10fe8102a3f5a15df6246a070b3e0ade0c08fec22e1c360f403876267bc20271ea4150120ef135e5af293b00df55551a57e84420b9faa3678245cab09d23e690947a23698d84b7895c5821780c825164074138c84e1798a7f8f107500652ad4f426bb4caf2ed3f7e47e04b2004da10b7045703df680ef9462bff80855045c0198037405d4f40645076df03c5a413c8140550fbd53429c16327f4071f35276d2cdf13b3cf798c3c1bb6fe011a07384b1af041e7827a92add0f489b12efb7950e59475db294c6b5a16d4e692efaa1d33bf4d2c6e8fe19d12be446a43e5e8cf954eaf2904f1f74c97ed57af36a3ae5dfd22934c8ff612ffa3ae9846c8ce35540aa69e03b40d92acc7ef8ffe73cff1d1d8651703c3c1dc006a1071ac8d2c52d8d3d711e8b703862e03c996dd02900903346c7d9ec74faadd07943177ed54634031ae628d1a956ce789491c5a3d16fe0cebe889b86b5b7cbbefa22ee77e7b9c35c39cec818556500778b265285bef27434d646ae257d40c437298ee2fe7c6a9e3e1a4e7adbbcb9454ecc9bbba34d4603eb749265c79bfc787335f53b18fa6e718bc214d686512a74c3250391b54c378cfa29237064ae156cb2994e621e2dc20789e58d38f4be6d9c5d42735d9dbdc55a6e19e6b3166c2494adbc60b7ec276e2ed81fa2667771b96a3dcbd2b8fec148966571fd1b772ccbc7b5572cbb8a6bab21b4d4f58e49cb06ef98d34cba0539abb76a8e78fc280843160d7cd41960ca615c25c22095a20984d6b5b0723d7f5684b9c9b6e1f0d5aa885f6e2f546e9c558aa331a5c6083e26cfbf0509f43cd3e47dec58c33b2b5ea8d43763cfb107b131fee71ec03da5b721c8f9cd65965fe6d72b40c1f5f532bf25ec6ca575da602ec393ff03028253e0', NULL, 0);
INSERT INTO public.seen VALUES ('\xf86c9e76a28b5482a59535b31bf005d1', '\xcba190da81b53ef7', 20812);
INSERT INTO public.seen VALUES ('\xc54e76e13e5b42693e1f0905a5c93fe1', '\x5633e7f2728f4345', 20812);
INSERT INTO public.seen VALUES ('\x9b10cc65526f0d20d061a9b436b45dde', '\xc16c307000c22e8d', 20812);
INSERT INTO public.seen VALUES ('\x6c119d5117d62c32e4522979fabcae24', '\x698ebb9244519308', 20812);
INSERT INTO public.seen VALUES ('\xebaa45c55af5fa8fbcda8b812ba12b9c', '\xd8e45d7028fb8822', 20812);
INSERT INTO public.seen VALUES ('\x7013ff582b8e69aa1d477c3757a077e3', '\x3dfb6a94a3f8b2cf', 20812);
INSERT INTO public.seen VALUES ('\x289b1f70089ad1a388fec008cad4d8b5', '\x6606285124c3dc0c', 20812);
INSERT INTO public.seen VALUES ('\x563258a7ba490cab81961ec886ce8a60', '\xb79df37705d71055', 20812);
INSERT INTO public.seen VALUES ('\x27f0d87a8e4c55293a4a292e51b4b7d8', '\xef75c8ae935e16de', 20812);
INSERT INTO public.seen VALUES ('\xa6ba4ee2c94dfc08cd9e6e9a014266a8', '\x642fead711c30031', 20812);
INSERT INTO public.seen VALUES ('\x1ee4cf8640849aeaeed5b25bd17072d7', '\xa497f2227dd6efcd', 20812);
INSERT INTO public.seen VALUES ('\x5ed82dd588cc0bed5cd27296f6f36be7', '\xdf42c3699d365a06', 20812);
INSERT INTO public.seen VALUES ('\xe3a101c60214857a4a5fa831b75f1ea2', '\xf37d5424060fdf28', 20812);
INSERT INTO public.seen VALUES ('\x9ad40270822cd2feb7945d36799dca07', '\x02d7f6632f8ecc12', 20812);
INSERT INTO public.seen VALUES ('\xfd6a85e54a38b78e1b06e640a00e492d', '\xcb72fde62c5a2235', 20812);
INSERT INTO public.seen VALUES ('\x0ce0e0bec6d4398a38fdac77c37ed91c', '\xdcb587e73c1b90ed', 20812);
INSERT INTO public.seen VALUES ('\xd5057fb8375b195ba425eba06972ccff', '\x10b23bd6c2cddca4', 20812);
INSERT INTO public.seen VALUES ('\xd40dcdbe929e92a4cd9787ea5113d1bc', '\x37199b237ff0cb79', 20812);
INSERT INTO public.seen VALUES ('\xdb952f13a24944db8cc20b81d4e8184c', '\x0cbd218da2b561cd', 20812);
INSERT INTO public.seen VALUES ('\x9a3f758a64b058e5354fc3d8f6df99e1', '\x618e660f39958786', 20812);
INSERT INTO public.seen VALUES ('\xd0d0a111ba32d9cbf34b25d5d9754bd6', '\xd2c51ac8900be9a4', 20812);
INSERT INTO public.seen VALUES ('\xbec38dbcfc6a164fcd00d636e312ff23', '\xba4ff73d7bbe0f1d', 20812);
INSERT INTO public.seen VALUES ('\xa042c6f09aab8499b088fefe261a59e0', '\x39d70491fd9d7030', 20812);
INSERT INTO public.seen VALUES ('\xeb7f4ebac578a85f215cdd535312ba21', '\x8f71e57b38e27580', 20812);
INSERT INTO public.seen VALUES ('\x6016b02d403b5f83958447401ea24ca3', '\xac723bcb2ffc7a2b', 20812);
INSERT INTO public.seen VALUES ('\x329712d12ffe4411dc5e590b29d5ad7b', '\x4d7a6d21f39d2ebf', 20812);
INSERT INTO public.seen VALUES ('\xf0f983bb9a10880b462275f148fcf694', '\x16716a52c3d60294', 20812);
INSERT INTO public.seen VALUES ('\x8793a8f9ab9541a79099fd743b8519c0', '\x1aa76e6d4711eeab', 20812);
INSERT INTO public.seen VALUES ('\xbe73c67da44778942de2589c900650cf', '\x4230e3b5ff403081', 20812);
INSERT INTO public.seen VALUES ('\x57dec44dbed7ca27f9e996910aeedcc6', '\x99991b45588c69bf', 20812);
INSERT INTO public.seen VALUES ('\x4d24bed6311368d276cba7a47b91d038', '\x06ec4d0ac4feff40', 20812);
INSERT INTO public.seen VALUES ('\x700951af59f8eec4752797f585d91aad', '\xfe0de2f9290e121f', 20812);
INSERT INTO public.seen VALUES ('\xa8d854f4e68a105c3a3ef109d1b17640', '\xd59c27cf33aeec58', 20812);
INSERT INTO public.seen VALUES ('\x52c0c3b6ad1fb67eb9fbcdcb6e854efe', '\x6979430900fe7090', 20812);
INSERT INTO public.seen VALUES ('\x2bd7ac13e5298a76635ccf28f8444e11', '\x6cd2ce459dfd137d', 20812);
INSERT INTO public.seen VALUES ('\x2ce5eb4d3a919a47813c6be4d58e25b4', '\x1d25de9c16ca71fc', 20812);
INSERT INTO public.seen VALUES ('\x4192514112e2d810b211f6c1bd124005', '\x2fa398acbeb1fd00', 20812);
INSERT INTO public.seen VALUES ('\x2fde2795e0c4a9958a3165a12a06b6fc', '\x5d0a3660fa63b0cb', 20812);
INSERT INTO public.seen VALUES ('\xd9adde7634e9fd825f40ede1aaa2a3ab', '\x6af82de31b120ee0', 20812);
INSERT INTO public.seen VALUES ('\xfdc354d31e1b99201e80d66f7bb03874', '\x42268c5021424b2d', 20812);
INSERT INTO public.seen VALUES ('\xcd8714f556f6747a30b7944d090b8ff4', '\xa003df9cf3b5041f', 20812);
INSERT INTO public.seen VALUES ('\x4177b1d3419b54322c0e6f87254dc47f', '\xbcb0ff1137d58127', 20812);
INSERT INTO public.seen VALUES ('\x733adc0424052a96642a601f6b705d45', '\x00b786a985976441', 20812);
INSERT INTO public.seen VALUES ('\x50e60a20e6b58b9ce003ca60cab1bad0', '\x4154e06f5d39d5f3', 20812);
INSERT INTO public.seen VALUES ('\xb09c504a4d5a25a30e241f81e4bfeb13', '\x02aa8e1d13ffd327', 20812);
INSERT INTO public.seen VALUES ('\xe56b3a3fc678bd2e14a10fdba4cbc1e0', '\xa48bf6b6c41afcc7', 20812);
INSERT INTO public.sites VALUES ('stall', NULL, NULL, 3, 0, NULL, NULL, 1798160127.7549062, NULL, 0, 60, 0, NULL, NULL, NULL, false, 0, NULL, NULL, 0, 4, NULL, NULL);
INSERT INTO public.sites VALUES ('gone', NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, true, 0, NULL, NULL, 0, 0, NULL, NULL);
INSERT INTO public.sites VALUES ('van', NULL, NULL, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, 0, NULL, NULL, 0, 0, NULL, NULL);
INSERT INTO public.sites VALUES ('kiosk', NULL, NULL, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2061-03-07', false, 0, NULL, NULL, 0, 4, NULL, NULL);
INSERT INTO public.sites VALUES ('bar', NULL, NULL, 14, 0, 1798160124.6313512, 1, 1798160126.8236268, NULL, 0, 630, 36.36, 0.5, NULL, NULL, false, 0, NULL, NULL, 0, 5, NULL, NULL);
INSERT INTO public.staff_requests VALUES ('bar', 'approved', 'time_off', 'approved', 'bob', 'A trip', 2877811200, 2877897600, 1798160121.2379527, '[]', NULL);
INSERT INTO public.staff_requests VALUES ('bar', 'declined', 'time_off', 'declined', 'bob', 'A trip', 2877897600, 2877984000, 1798160121.2379527, '[]', NULL);
INSERT INTO public.staff_requests VALUES ('bar', 'withdrawn', 'time_off', 'withdrawn', 'cy', 'A trip', 2877811200, 2877897600, 1798160121.2379527, '[]', NULL);
INSERT INTO public.staff_requests VALUES ('bar', 'handed-over', 'offer', 'approved', 'ann', '', 2877670800, 2877692400, 1798160126.514803, '["bob", "cy"]', 'cy');
INSERT INTO public.staff_requests VALUES ('bar', 'offered', 'offer', 'offered', 'ann', '', 2877757200, 2877778800, 1798160127.0118797, '["bob", "cy"]', NULL);
INSERT INTO public.staff_requests VALUES ('bar', 'waiting', 'time_off', 'waiting', 'ann', '', 2877897600, 2877984000, 1798160127.1086607, '[]', NULL);
INSERT INTO public.tokens VALUES ('manager', '\xe176f2348ff19b69799253af3cc3eafc4efcbc1619f3f87b9187cdee4a29d9a9', '["manage"]', '["bar"]', 1798160116.0331905, NULL);
INSERT INTO public.tokens VALUES ('revoked', '\xcf0529aaeec43b518d847fd6b9481e54d34a2067141870797f4e5bc666696c53', '["read"]', NULL, 1798160117.601387, 1798160118.8767874);
INSERT INTO public.weeks VALUES ('bar', '2061-03-07', 'published', '', 1798160121.2379527, 2878156800, 1714521618, 1714521618, 1798160126.1881185, 2, 2, 2, 0, 0, 0, 5, 5, false, false, NULL, NULL, NULL, NULL);
INSERT INTO public.weeks VALUES ('stall', '2061-03-07', 'draft', '', 1798160127.263952, 2878156800, 1714521633, 1714521633, 1798160128.2613084, 3, 3, 3, 0, 0, 0, 2, 1, false, false, NULL, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.feed_id_seq', 24, true);
SELECT pg_catalog.setval('public.journal_id_seq', 48, true);
SELECT pg_catalog.setval('public.outbox_id_seq', 35, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.beaten
    ADD CONSTRAINT beaten_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.dead_letters
    ADD CONSTRAINT dead_letters_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.drafts
    ADD CONSTRAINT drafts_pkey PRIMARY KEY (site_id, week_start, id);
ALTER TABLE ONLY public.facts
    ADD CONSTRAINT facts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.feed
    ADD CONSTRAINT feed_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.future_events
    ADD CONSTRAINT future_events_pkey PRIMARY KEY (site_id, stamp);
ALTER TABLE ONLY public.journal
    ADD CONSTRAINT journal_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_calendar_digest_key UNIQUE (calendar_digest);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_digest_key UNIQUE (digest);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_pkey PRIMARY KEY (site_id, worker_id);
ALTER TABLE ONLY public.marks
    ADD CONSTRAINT marks_pkey PRIMARY KEY (site_id, worker_id);
ALTER TABLE ONLY public.models
    ADD CONSTRAINT models_pkey PRIMARY KEY (site_id, worker_id);
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_slot_key UNIQUE (slot);
ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_pkey PRIMARY KEY (site_id, week_start, revision);
ALTER TABLE ONLY public.seen
    ADD CONSTRAINT seen_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sites
    ADD CONSTRAINT sites_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.staff_requests
    ADD CONSTRAINT staff_requests_pkey PRIMARY KEY (site_id, id);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_digest_key UNIQUE (digest);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.weeks
    ADD CONSTRAINT weeks_pkey PRIMARY KEY (site_id, week_start);
CREATE INDEX beaten_by_site ON public.beaten USING btree (site_id);
CREATE INDEX facts_by_site ON public.facts USING btree (site_id, kind, ends);
CREATE INDEX ix_beaten_until ON public.beaten USING btree (until);
CREATE INDEX ix_dead_letters_received_at ON public.dead_letters USING btree (received_at);
CREATE INDEX ix_dead_letters_waiting ON public.dead_letters USING btree (waiting);
CREATE INDEX ix_feed_sent_at ON public.feed USING btree (sent_at);
CREATE INDEX ix_future_events_time ON public.future_events USING btree ("time");
CREATE INDEX ix_outbox_due_at ON public.outbox USING btree (due_at);
CREATE INDEX ix_seen_day ON public.seen USING btree (day);
CREATE INDEX ix_sites_next_deadline ON public.sites USING btree (next_deadline);
CREATE INDEX ix_weeks_open_until ON public.weeks USING btree (open_until);
CREATE INDEX journal_by_site ON public.journal USING btree (site_id, at);
