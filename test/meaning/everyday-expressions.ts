// Everyday expressions over the table in differential.test.ts, one a line.
const lines = (text) => text.trim().split(/\n| ¦ /);

export const SCALAR = lines(String.raw`
upper(s) ¦ lower(s) ¦ length(s) ¦ len(s) ¦ strlen(s) ¦ reverse(s) ¦ trim(p) ¦ ltrim(p) ¦ rtrim(p) ¦ trim(both 'a' from s)
left(s, 3) ¦ right(s, 2) ¦ left(s, -1) ¦ left(s, n) ¦ substr(s, 2) ¦ substr(s, 2, 3) ¦ substring(s from 2 for 2) ¦ s[2] ¦ s[2:4] ¦ s[-2:] ¦ s[:2]
s || '-' || w ¦ concat(s, ' ', n) ¦ concat_ws('/', s, w, x) ¦ s || n ¦ s || d ¦ repeat(w, 2) ¦ repeat('ab', abs(n)) ¦ lpad(w, 6, '*') ¦ rpad(s, 4, '.')
lpad(n::varchar, 4, '0') ¦ replace(s, 'a', 'o') ¦ translate(s, 'ae', 'AE') ¦ instr(s, 'a') ¦ strpos(s, 'e') ¦ position('a' in s) ¦ contains(s, 'an')
starts_with(s, 'A') ¦ ends_with(s, 'e') ¦ prefix(s, 'b') ¦ suffix(s, 'a') ¦ s ^@ 'A' ¦ split_part(s, ' ', 1) ¦ split_part(e, '@', 2) ¦ string_split(s, ' ')
string_split(e, '@')[1] ¦ ascii(s) ¦ unicode(s) ¦ chr(65 + abs(n)) ¦ strip_accents(s) ¦ nfc_normalize(s) ¦ md5(s) ¦ sha256(s) ¦ sha1(w) ¦ hex(n) ¦ hex(s)
to_base64(encode(s)) ¦ url_encode(s) ¦ url_decode('a%20b') ¦ levenshtein(s, w) ¦ damerau_levenshtein(s, w) ¦ jaro_winkler_similarity(s, w) ¦ jaro_similarity(s, 'Anna')
s like 'A%' ¦ s not like '%a' ¦ s ilike 'a%' ¦ s like '%\_%' escape '\' ¦ s glob 'A*' ¦ s similar to '[A-Z].*' ¦ s = 'Anna Lee' ¦ s <> w ¦ s < w ¦ s >= 'B'
s between 'A' and 'C' ¦ s in ('Anna Lee', 'x') ¦ s not in ('bob', w) ¦ s is null ¦ s is not null ¦ s is distinct from 'bob' ¦ s is not distinct from null
s collate nocase = 'BOB' ¦ s collate noaccent.nocase = 'emile zola' ¦ s.upper().reverse() ¦ upper(s[1]) || lower(s[2:]) ¦ length(s) - length(replace(s, 'a', ''))
format('{} has {}', s, n) ¦ format('{:>6}|', w) ¦ format('{:,}', big) ¦ format('{1}{0}', w, s) ¦ format('{:.1f}', f) ¦ printf('%s: %d', s, n) ¦ printf('%05d', n)
printf('%.3f', x) ¦ printf('%8.1f%%', f) ¦ printf('%x', abs(n)) ¦ printf('%e', x) ¦ parse_filename('a/b.csv') ¦ bar(abs(n), 0, 10, 5) ¦ bit_length(w) ¦ length_grapheme(s)
regexp_matches(s, '^[A-Z]') ¦ regexp_matches(s, 'ANNA', 'i') ¦ regexp_full_match(w, '[a-z]+') ¦ regexp_replace(s, '[aeiou]', '_') ¦ regexp_replace(s, '[aeiou]', '', 'g')
regexp_replace(e, '(.*)@(.*)', '\2:\1') ¦ regexp_extract(e, '@(\w+)', 1) ¦ regexp_extract(s, '\w+') ¦ regexp_extract(e, '(\w+)@(\w+)', ['user', 'host'])
regexp_extract(e, '(\w+)@(\w+)', ['user', 'host']).host ¦ regexp_extract_all(s, '[a-z]+') ¦ regexp_split_to_array(s, '\s+') ¦ regexp_escape(e) ¦ s ~ 'b.*' ¦ s !~ 'b.*'
len(regexp_extract_all(e, '\w+')) ¦ regexp_extract(e, '\d+') = '' ¦ try_cast(regexp_extract(e, '\d+') as integer) ¦ regexp_matches(d::varchar, '-0[13]-')
n + 1 ¦ n - x ¦ n * x ¦ x * x ¦ -x ¦ +n ¦ n / 2 ¦ x / n ¦ n // 2 ¦ n % 3 ¦ x % 2 ¦ mod(n, 4) ¦ n ** 2 ¦ pow(x, 3) ¦ power(2, n) ¦ f + x ¦ f * n ¦ big + n ¦ big * 1000
abs(x) ¦ @n ¦ sign(x) ¦ ceil(x) ¦ floor(x) ¦ ceiling(f) ¦ floor(f) ¦ trunc(x) ¦ trunc(x, 1) ¦ round(x) ¦ round(x, 1) ¦ round(f, 2) ¦ round(big, -3) ¦ round(n / 7, 3)
round_even(x, 1) ¦ round_even(f, 1) ¦ even(x) ¦ sqrt(abs(x)) ¦ cbrt(x) ¦ exp(n) ¦ ln(abs(x)) ¦ log(abs(x)) ¦ log2(big) ¦ log10(abs(n)) ¦ log(2, abs(n)) ¦ pi() * f
sin(x) ¦ cos(f) ¦ tan(n) ¦ atan(x) ¦ atan2(x, n) ¦ asin(1 / abs(n)) ¦ degrees(f) ¦ radians(x) ¦ gcd(n, 12) ¦ lcm(n, 4) ¦ factorial(abs(n)) ¦ n & 6 ¦ n | 8 ¦ xor(n, 1)
abs(n) << 2 ¦ big >> 4 ¦ bit_count(abs(n)) ¦ isnan(f) ¦ isfinite(f) ¦ greatest(n, x) ¦ least(n, x, f) ¦ greatest(s, w) ¦ least(d, date '2025-01-01') ¦ 1e3 * x ¦ 0.1 + 0.2 + n
n > x ¦ n = 7 ¦ x <> 1.25 ¦ x <= -3.75 ¦ f >= 2 ¦ n between -2 and 7 ¦ n not between 0 and 5 ¦ n in (1, 2, 3, 4, 5, 6, 7) ¦ x in (1.25, 2) ¦ n not in (7, null) ¦ n = '7'
big = 9007199254740993 ¦ big > 9007199254740992 ¦ n is null ¦ (n > 0) = b ¦ n::double ¦ x::integer ¦ f::decimal(9, 1) ¦ n::varchar ¦ x::varchar ¦ n::boolean ¦ b::integer
cast('12' as integer) + n ¦ try_cast(w as integer) ¦ try_cast(n as tinyint) ¦ try(w::integer) ¦ try(n + 1) ¦ typeof(s) ¦ fdiv(n, 2) ¦ fmod(x, 2) ¦ to_base(abs(n), 2)
b and n > 0 ¦ b or n < 0 ¦ not b ¦ b is true ¦ b is not false ¦ b = true ¦ b <> (x > 0) ¦ not (b and s like 'A%') or x is null ¦ b::varchar
case when n > 5 then 'big' when n > 0 then 'small' else 'none' end ¦ case w when 'tea' then 1 when 'rye' then 2 end ¦ case when b then x else n end ¦ if(b, s, w)
if(n > 0, x * 2, 0) ¦ coalesce(s, 'none') ¦ coalesce(n, 0) + 1 ¦ coalesce(x, f, 0) ¦ ifnull(w, s) ¦ nullif(w, 'tea') ¦ nullif(n, 7) ¦ n / nullif(n - 7, 0) ¦ coalesce(d, date '2000-01-01')
year(d) ¦ month(d) ¦ day(d) ¦ quarter(d) ¦ week(d) ¦ dayofweek(d) ¦ isodow(d) ¦ dayofyear(d) ¦ dayname(d) ¦ monthname(d) ¦ yearweek(d) ¦ isoyear(d) ¦ last_day(d) ¦ decade(d)
hour(t) ¦ minute(t) ¦ second(t) ¦ epoch(t) ¦ epoch_ms(t) ¦ extract(year from d) ¦ extract('dow' from t) ¦ date_part('month', t) ¦ date_part(['year', 'day'], d) ¦ julian(d)
d + 1 ¦ d - 30 ¦ d + n ¦ d - date '2024-01-01' ¦ t + interval 90 minute ¦ t - interval '1 day 2 hours' ¦ t + interval (n) day ¦ t - d ¦ t + to_hours(n) ¦ d + time '10:30'
date_diff('day', d, t) ¦ datediff('month', date '2020-01-15', d) ¦ date_sub('hour', d, t) ¦ age(t, d) ¦ date_trunc('hour', t) ¦ date_trunc('week', t) ¦ time_bucket(interval 15 minute, t)
strftime(d, '%d/%m/%Y') ¦ strftime(t, '%H:%M on %A') ¦ strftime('%Y', d) ¦ strptime('03/04/2026', '%d/%m/%Y') ¦ try_strptime(w, '%Y') ¦ make_date(year(d), 1, 1) ¦ make_time(10, abs(n), 0)
make_timestamp(2026, 1, 2, 3, 4, 5) ¦ t::date ¦ d::timestamp ¦ t::time ¦ d::varchar ¦ d < t ¦ d = '2024-02-29' ¦ d >= '2025-01-01' ¦ d > date '2024-06-01' ¦ t < '2026-01-01 12:00'
t between '2024-01-01' and '2026-03-15 23:59:59' ¦ d in ('2024-02-29', '2020-01-01') ¦ t::date = d ¦ t::time > time '09:00' ¦ epoch_ms(big // 10000) ¦ year(to_timestamp(big // 10000000))
hour(z) ¦ z at time zone 'Asia/Tokyo' ¦ timezone('America/New_York', z) ¦ z > '2026-03-15T09:00:00+02:00' ¦ epoch(z) ¦ (z at time zone 'Pacific/Auckland')::date ¦ date_diff('hour', t, z)
d < current_date + 36500 ¦ year(now()) > 2000 ¦ interval 2 day + d > t ¦ to_days(n) ¦ extract(hour from t - d)
[n, n + 1] ¦ [s, w] ¦ [x, f][2] ¦ range(abs(n)) ¦ generate_series(1, abs(n), 2) ¦ list_sum([n, x]) ¦ list_sort([s, w]) ¦ array_to_string([s, w], '+') ¦ n in [1, 7] ¦ list_contains(['tea', 'x'], w)
{a: n, b: s} ¦ {a: n}.a ¦ struct_pack(k := w, v := x) ¦ [{a: n}, {a: 2}][1].a ¦ row(n, s) = row(7, 'Anna Lee') ¦ map(['k'], [n])['k'] ¦ map {'a': s, 'b': w} ¦ cardinality(map(['a', 'b'], [n, n]))
struct_insert({a: n}, b := s) ¦ struct_extract({a: d}, 'a') ¦ year({a: d}.a) ¦ {a: {b: [n, 2]}}.a.b[2] ¦ [upper(c) for c in string_split(s, ' ')] ¦ list_transform(range(3), i -> i * x)
j ->> 'k' ¦ j -> 'v' ¦ j ->> '$.v[0]' ¦ json_extract(j, '$.v') ¦ json_extract_string(j, '$.k') ¦ json_keys(j) ¦ json_array_length(j, '$.v') ¦ json_valid(j) ¦ json_valid(s) ¦ json_type(j -> 'k')
(j ->> '$.v[0]')::integer + 1 ¦ json_exists(j, '$.none') ¦ json_contains(j, '{"k":"a"}') ¦ json_object('n', n, 's', s) ¦ json_array(n, s) ¦ to_json(s) ¦ json(j) ¦ j::json ->> 'k'
json_merge_patch(j, '{"k":null}') ¦ from_json(j, '{"k":"VARCHAR"}') ¦ json_structure(j) ¦ case when json_valid(s) then s ->> 'a' end
`);

/** These use the list and record fields, which CSV cannot hold. */
export const NESTED = lines(String.raw`
l ¦ l[1] ¦ l[-1] ¦ l[9] ¦ l[2:] ¦ l[:2] ¦ l[1:3:2] ¦ len(l) ¦ array_length(l) ¦ list_sum(l) ¦ list_avg(l) ¦ list_min(l) ¦ list_max(l) ¦ list_count(l) ¦ list_unique(l) ¦ list_median(l)
list_sort(l) ¦ list_sort(l, 'desc') ¦ list_reverse_sort(ws) ¦ list_reverse(l) ¦ list_sort(list_distinct(l)) ¦ list_contains(l, 2) ¦ list_contains(l, n) ¦ contains(ws, 'b') ¦ 2 in l ¦ w in ws
list_position(ws, 'b') ¦ list_has_any(l, [1, 9]) ¦ list_has_all(ws, ['a']) ¦ l && [3] ¦ list_sort(list_intersect(l, [1, 2])) ¦ list_concat(l, [9]) ¦ l || l ¦ list_append(l, n) ¦ list_prepend('z', ws)
array_pop_back(l) ¦ list_slice(l, 1, 2) ¦ list_select(ws, [1, 1]) ¦ list_extract(l, 2) ¦ list_first(ws) ¦ list_last(l) ¦ list_resize(l, 2) ¦ flatten([l, l]) ¦ list_grade_up(l) ¦ list_product(l)
array_to_string(ws, ', ') ¦ array_to_string(l, '-') ¦ list_aggregate(l, 'sum') ¦ list_aggregate(ws, 'string_agg', '|') ¦ list_transform(l, lambda v: v * n) ¦ list_transform(ws, (v, i) -> v || i)
list_filter(l, lambda v: v > 1) ¦ list_filter(ws, v -> v <> w) ¦ list_reduce(list_append(l, 1), lambda a, v: a + v) ¦ list_reduce(l, lambda a, v: a * v, 1) ¦ [v + 1 for v in l if v > 1]
[upper(v) for v in ws] ¦ list_bool_or([v > 2 for v in l]) ¦ l = [3, 1, 2] ¦ l <> [] ¦ l < [3, 2] ¦ l is null ¦ coalesce(l, [0]) ¦ l::varchar[] ¦ l::double[] ¦ to_json(l)
r ¦ r.k ¦ r['v'] ¦ r.v * 2 ¦ upper(r.k) ¦ r.k || r.v ¦ r.inner.day ¦ r.inner.day + 1 ¦ month(r.inner.day) ¦ r.inner.day > '2025-01-01' ¦ r is null ¦ r.k is null ¦ struct_extract(r, 'k')
{k: r.k, n: n} ¦ struct_insert(r, z := 1).z ¦ to_json(r) ->> 'k' ¦ json_keys(to_json(r)) ¦ r = r ¦ coalesce(r.v, 0) ¦ rs[1].q ¦ len(rs) ¦ [o.q for o in rs] ¦ list_sum([o.q * 2 for o in rs])
list_filter(rs, lambda o: o.q > 1) ¦ list_transform(rs, lambda o: {twice: o.q * 2}) ¦ list_max([o.q for o in rs if o.q < 3]) ¦ list_reverse(rs)
`);

export const AGGREGATES = lines(String.raw`
count(*) ¦ count(n) ¦ count(distinct w) ¦ count(*) filter (where b) ¦ count_if(n > 0) ¦ sum(n) ¦ sum(x) ¦ sum(f) ¦ sum(n * x) ¦ sum(distinct n) ¦ sum(x) filter (where n > 0) ¦ sum(b::integer)
sum(case when b then x else 0 end) ¦ avg(n) ¦ avg(x) ¦ mean(f) ¦ min(n) ¦ max(x) ¦ min(s) ¦ max(w) ¦ min(d) ¦ max(t) ¦ max(n > 0) ¦ max(big) ¦ max(d) - min(d) ¦ year(max(d)) ¦ max(length(s)) ¦ max(n, 2)
median(n) ¦ median(f) ¦ quantile_cont(f, 0.25) ¦ quantile_disc(n, 0.5) ¦ quantile_disc(d, 0.5) ¦ percentile_cont(0.25) within group (order by f desc) ¦ percentile_disc(0.5) within group (order by x)
mode(w) ¦ mode() within group (order by w) ¦ stddev(x) ¦ stddev_pop(n) ¦ var_samp(f) ¦ variance(n) ¦ corr(n, x) ¦ covar_pop(n, f) ¦ regr_slope(x, n) ¦ product(n) ¦ geomean(abs(x)) ¦ entropy(w) ¦ mad(f)
bool_and(b) ¦ bool_or(n > 5) ¦ bit_or(n) ¦ first(s) ¦ last(w) ¦ any_value(x) ¦ first(s order by n) ¦ last(d order by x desc nulls first) ¦ arg_max(s, n) ¦ arg_min(d, x) ¦ max_by(w, t) ¦ arg_max(s, n, 2)
list(n) ¦ list(s order by s desc) ¦ list(distinct w order by w) ¦ array_agg(x) filter (where x > 0) ¦ list({a: n, b: w}) ¦ list(d)[1] ¦ len(list(distinct w)) ¦ list_sort(list(x))
string_agg(s, '; ') ¦ string_agg(w) ¦ string_agg(w, ',' order by d desc) ¦ string_agg(distinct w, '/' order by w desc) ¦ string_agg(n, '+') ¦ histogram(w) ¦ approx_count_distinct(w)
round(avg(x), 2) ¦ sum(x) / count(*) ¦ round(100 * count(*) filter (where b) / count(*), 1) ¦ coalesce(sum(n) filter (where n > 99), 0) ¦ max(n) - min(n) > 5 ¦ weighted_avg(x, abs(n))
`);

export const WINDOWS = lines(String.raw`
row_number() over (order by id) ¦ row_number() over (partition by w order by id desc) ¦ rank() over (order by w) ¦ dense_rank() over (order by w desc) ¦ percent_rank() over (order by n)
cume_dist() over (order by x) ¦ ntile(2) over (order by id) ¦ rank() over (order by d desc nulls first) ¦ rank() over (partition by b order by t) ¦ lag(n) over (order by id) ¦ lead(s, 2) over (order by id)
lag(x, 1, 0) over (order by id) ¦ lead(w, 1, 'end') over (order by id) ¦ x - lag(x) over (order by id) ¦ d - lag(d) over (order by d) ¦ lag(n ignore nulls) over (order by id desc)
first_value(s) over (order by id) ¦ last_value(x ignore nulls) over (order by id) ¦ nth_value(n, 2) over (order by id) ¦ first_value(d) over (partition by w order by id desc)
last_value(n) over (order by id rows between current row and unbounded following) ¦ sum(n) over () ¦ sum(x) over (order by id) ¦ sum(n) over (order by w) ¦ sum(x) over (partition by w) ¦ x / sum(x) over ()
avg(n) over (order by id rows between 1 preceding and 1 following) ¦ sum(n) over (order by id rows 2 preceding) ¦ count(*) over (partition by w) ¦ count(n) over (order by id) ¦ min(d) over () ¦ max(s) over (order by id)
max(x) over (partition by b) ¦ sum(n) over (order by n range between 3 preceding and current row) ¦ count(*) over (order by d range between interval 400 day preceding and current row)
first_value(id) over (order by n range between 5 preceding and 5 following) ¦ sum(n) over (order by w groups between 1 preceding and current row) ¦ sum(n) over (order by id rows between unbounded preceding and unbounded following exclude current row)
sum(x) filter (where b) over () ¦ count(distinct w) over () ¦ list(n) over (order by id) ¦ string_agg(w, ',') over (order by id) ¦ median(f) over () ¦ stddev(n) over (order by id) ¦ arg_max(s, n) over ()
bool_or(b) over (order by id) ¦ n = max(n) over () ¦ round(100 * x / sum(abs(x)) over (), 1) ¦ list(w order by id desc) over ()
`);

/** Where Sluice differs on the table's first row: the expression, its value, and the words of the rule in the manual. */
export const DIFFERENCES = [
  ["n / 0", null, "An infinite or undefined result is null"],
  ["sqrt(-n)", null, "An infinite or undefined result is null"],
  ["x // 0.5", 2, "`//` gives a whole number"],
  ["0.3 / 0.1 = 3", true, "compared to 15 significant digits"],
  ["floor(0.3 / 0.1)", 3, "Rounding and printing to n places work on those digits"],
  ["round(2.01 / 2, 2)", 1.01, "Rounding and printing to n places work on those digits"],
  ["printf('%.1f', x)", "1.3", "a half goes away from zero"],
  ["2147483647 + n", 2147483654, "is exact, up to 38 digits"],
  ["d + interval 1 month", "2024-03-29", "stays a day"],
  ["date_trunc('month', d)", "2024-02-01", "stays a day"],
  ["coalesce(n, 'none')", 7, "keeps its type and spelling"],
  ["[n, w]", [7, "tea"], "lists may mix types"],
  ["length(n)", 1, "A function that wants text gets a number or date as it is spelled"],
  ["timestamp '2026-03-15 10:30:00+02:00'", "2026-03-15T08:30:00", "in UTC if it had a zone"],
  ["list_distinct([3, 1, 3, 2])", [3, 1, 2], "keep first-seen order"],
];
