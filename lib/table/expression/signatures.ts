// The one table of what functions and operators mean to Sluice. One that is not here is DuckDB's own, and gets each
// operand in the likeliest form that it takes.
import { elementAt, fieldAt, length } from "./functions/access.ts";
import { count, distinctTexts, extreme, listOfRows, picked, pickedBy, shifted } from "./functions/aggregates.ts";
import { addOrSubtract, divide, multiply, partial, remainder, wholeQuotient } from "./functions/arithmetic.ts";
import { caseOf, coalesce, listOf, nullIf, recordOf } from "./functions/choices.ts";
import { between, collate, equal, greatestOrLeast, isIn, less } from "./functions/comparisons.ts";
import { cutToUnit, moveDate, parseByFormat } from "./functions/dates.ts";
import { filterList, reduceList, transformList } from "./functions/lambdas.ts";
import { concatenate, distinctElements, rearranged, searched, sortedList } from "./functions/lists.ts";
import { attempt, conjunction, isNull, negation } from "./functions/logic.ts";
import { interpolated } from "./functions/quantiles.ts";
import { printed, roundedTo, roundEven } from "./functions/rounding.ts";
import type { Rule, Signature } from "./scope.ts";
import type { Call } from "./tree.ts";

const ANY_NUMBER = Infinity;

const ruled = (rule: Rule, least: number, most = least): Signature => ({ rule, arity: [least, most] });

const AGGREGATE: Signature = { isAggregate: true };
const IN_ORDER: Signature = { isAggregate: true, seesOrder: true };

/** Names, separated by spaces, or by commas when one has a space in it. */
const TABLE: readonly (readonly [names: string, Signature])[] = [
  // Logic and comparison
  ["and or", { lazyRule: conjunction }],
  ["not", ruled(negation, 1)],
  ["is null,is not null", ruled(isNull, 1)],
  ["try", { lazyRule: attempt, arity: [1, 1] }],
  ["=,<>,is distinct from,is not distinct from", ruled(equal, 2)],
  ["in,not in", ruled(isIn, 2, ANY_NUMBER)],
  ["< > <= >=", ruled(less, 2)],
  ["between", ruled(between, 3)],
  ["greatest least", ruled(greatestOrLeast, 1, ANY_NUMBER)],
  ["collate", ruled(collate, 2)],

  // Choosing and gathering values, which are not changed
  ["case", { lazyRule: caseOf, arity: [1, ANY_NUMBER] }],
  ["coalesce", ruled(coalesce, 1, ANY_NUMBER)],
  ["nullif", ruled(nullIf, 2)],
  ["list_value list_pack", ruled(listOf, 0, ANY_NUMBER)],
  ["struct_pack", ruled(recordOf, 1, ANY_NUMBER)],
  ["row", { takes: ["stored"] }],
  ["struct_extract", ruled(fieldAt, 2)],
  ["array_extract list_extract list_element", ruled(elementAt, 2)],
  ["len length", ruled(length, 1)],

  // Numbers
  ["+ - add subtract", { ...ruled(addOrSubtract, 1, 2), gives: "like" }],
  ["* multiply", ruled(multiply, 2)],
  ["/", ruled(divide, 2)],
  ["// divide", ruled(wholeQuotient, 2)],
  ["% mod", ruled(remainder, 2)],
  ["sqrt", ruled(partial("negative"), 1)],
  ["ln log log2 log10", ruled(partial("not positive"), 1)],
  ["asin acos", ruled(partial("beyond one"), 1)],
  ["abs @", { takes: ["number"], gives: "like" }],
  ["round trunc", { ...ruled(roundedTo, 1, 2), takes: ["number", "any"], gives: "like" }],
  ["floor ceil ceiling", { ...ruled(roundedTo, 1), takes: ["number"], gives: "like" }],
  ["round_even roundbankers", ruled(roundEven, 2)],
  ["fmod", { repeatsOperand: true }],
  ["printf format", ruled(printed, 1, ANY_NUMBER)],

  // Text. These would print a number or date their own way
  ["|| concat", { ...ruled(concatenate, 1, ANY_NUMBER), takes: ["text"] }],
  ["concat_ws hash md5 sha1 sha256", { takes: ["text"] }],
  ["split_part", { repeatsOperand: true }],

  // Dates
  ["date_add", ruled(moveDate, 2)],
  ["date_trunc datetrunc", { ...ruled(cutToUnit, 2), gives: "coarser" }],
  ["time_bucket", { gives: "coarser" }],
  ["to_days to_weeks to_months to_quarters to_years to_decades", { gives: "days" }],
  ["timezone", { takes: ["any", "zoned"] }],
  ["strptime try_strptime", { ...ruled(parseByFormat, 2), mayFail: true }],
  ["make_date make_time make_timestamp", { mayFail: true }],

  // Lists
  ["list_transform array_transform list_apply array_apply apply", { lazyRule: transformList, arity: [2, 2] }],
  ["list_filter array_filter filter", { lazyRule: filterList, arity: [2, 2] }],
  ["list_reduce array_reduce reduce", { lazyRule: reduceList, arity: [2, 3] }],
  ["array_slice list_slice list_select array_select list_where array_where", ruled(rearranged("list", "other"), 2, 4)],
  ["list_reverse array_reverse array_pop_front", ruled(rearranged("list"), 1)],
  ["array_pop_back", { ...ruled(rearranged("list"), 1), repeatsOperand: true }],
  ["list_concat list_cat array_concat array_cat", ruled(rearranged("list"), 1, ANY_NUMBER)],
  ["list_append array_append array_push_back array_push_front", ruled(rearranged("list", "element"), 2)],
  ["list_prepend array_prepend", ruled(rearranged("element", "list"), 2)],
  ["list_distinct array_distinct", ruled(distinctElements, 1)],
  ["contains list_contains list_has array_contains array_has", ruled(searched("element"), 2)],
  ["list_position list_indexof array_position array_indexof", ruled(searched("element"), 2)],
  ["list_has_any list_has_all array_has_any array_has_all && @> <@", ruled(searched("list"), 2)],
  ["list_sort array_sort list_reverse_sort array_reverse_sort list_min list_max", ruled(sortedList, 1, 3)],
  ["flatten list_zip list_resize list_first list_last list_any_value", { takes: ["stored"] }],
  ["array_to_string array_to_string_comma_default list_string_agg", { takes: ["texts", "text"], repeatsOperand: true }],
  ["list_sum list_avg list_product list_dot_product list_inner_product", { takes: ["numbers"] }],
  ["list_stddev_samp list_stddev_pop list_var_samp list_var_pop", { takes: ["numbers"] }],
  ["list_median list_mad", { ...ruled(interpolated, 1), takes: ["floats"] }],

  // JSON
  ["->> to_json from_json from_json_strict array_to_json row_to_json", { takes: ["json"], mayFail: true }],
  ["json json_array json_array_length json_contains json_exists json_extract", { takes: ["json"], mayFail: true }],
  ["json_extract_path json_extract_path_text json_extract_string json_keys", { takes: ["json"], mayFail: true }],
  ["json_merge_patch json_object json_pretty json_quote json_structure", { takes: ["json"], mayFail: true }],
  ["json_transform json_transform_strict json_type json_valid json_value", { takes: ["json"], mayFail: true }],

  // What differs from run to run
  ["random uuid uuidv4 uuidv7 gen_random_uuid now today current_date", { isVolatile: true }],
  ["get_current_time get_current_timestamp transaction_timestamp", { isVolatile: true }],
  ["current_localtime current_localtimestamp", { isVolatile: true }],
  ["error", { mayFail: true }],

  // Aggregates. Asking DuckDB for these takes longer than a small run; a test checks the list against it
  ["count", { ...AGGREGATE, ...ruled(count, 1) }],
  ["sum fsum kahan_sum sumkahan sum_no_overflow", { ...AGGREGATE, gives: "sum" }],
  ["avg mean favg stddev stddev_pop stddev_samp", { ...AGGREGATE, gives: "like" }],
  [
    "median quantile_cont mad",
    { ...AGGREGATE, ...ruled(interpolated, 1, 2), takes: ["measure", "any"], gives: "like" },
  ],
  ["approx_quantile", { ...AGGREGATE, takes: ["measure", "any"], gives: "like" }],
  ["quantile quantile_disc reservoir_quantile", { ...AGGREGATE, takes: ["ordered", "any"], gives: "like" }],
  ["min max", { ...AGGREGATE, ...ruled(extreme, 1), takes: ["ordered", "any"], gives: "like" }],
  ["first last any_value arbitrary", { ...IN_ORDER, ...ruled(picked, 1) }],
  [
    "arg_min arg_max argmin argmax min_by max_by",
    { ...IN_ORDER, ...ruled(pickedBy, 2), takes: ["stored", "ordered", "any"] },
  ],
  ["arg_min_null arg_max_null arg_min_nulls_last arg_max_nulls_last", { ...IN_ORDER, ...ruled(pickedBy, 2) }],
  ["list array_agg", { ...IN_ORDER, ...ruled(listOfRows, 1) }],
  ["string_agg group_concat listagg", { ...IN_ORDER, ...ruled(distinctTexts, 1, 2), takes: ["text"] }],
  ["mode", { ...IN_ORDER, takes: ["stored"] }],
  ["json_group_array json_group_object json_group_structure", { ...AGGREGATE, takes: ["json"] }],
  ["approx_count_distinct approx_top_k bit_and bit_or bit_xor bitstring_agg bool_and bool_or corr", AGGREGATE],
  ["count_if countif count_star covar_pop covar_samp entropy geomean geometric_mean histogram", AGGREGATE],
  ["histogram_exact kurtosis kurtosis_pop product sem skewness var_pop var_samp variance wavg", AGGREGATE],
  [
    "weighted_avg regr_avgx regr_avgy regr_count regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy",
    AGGREGATE,
  ],

  // Windows
  ["row_number ntile", { countsRows: "unframed" }],
  ["lag lead", { ...ruled(shifted, 1, 3), countsRows: "unframed" }],
  ["first_value last_value nth_value", { ...ruled(picked, 1, 2), countsRows: "framed" }],
];

const SIGNATURES = new Map(
  TABLE.flatMap(([names, signature]) =>
    names.split(names.includes(",") ? "," : " ").map((name) => [name, signature] as const),
  ),
);

/** The signature of a call's function. A rule that cannot take its operands leaves the call to DuckDB. */
export function signatureOf({ name, operands }: Pick<Call, "name" | "operands">): Signature {
  const signature = SIGNATURES.get(name) ?? {};
  const [least, most] = signature.arity ?? [0, ANY_NUMBER];
  const fits = operands.length >= least && operands.length <= most;
  return fits ? signature : { ...signature, rule: undefined, lazyRule: undefined };
}
