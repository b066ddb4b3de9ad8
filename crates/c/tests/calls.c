/* Every function once, and the ways in which a call fails. */

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <omegakit.h>
#include <string.h>

#define OK(call) assert((call) == OMEGAKIT_STATUS_OK)
#define FAILS(call, status, cause) \
    assert((call) == OMEGAKIT_STATUS_##status && strstr(omegakit_message(), cause))

static OmegakitBudget *budget;

static OmegakitAutomaton *translated(const char *formula) {
    OmegakitAutomaton *automaton;
    OK(omegakit_translate(formula, OMEGAKIT_SHAPE_ANY, budget, &automaton));
    return automaton;
}

/* Frees the automaton. */
static void means(OmegakitAutomaton *automaton, const char *formula) {
    OmegakitAutomaton *expected = translated(formula);
    OmegakitWord *word;
    bool holds;
    OK(omegakit_equivalent(automaton, expected, budget, &word, &holds));
    assert(holds && word == NULL);
    omegakit_automaton_free(expected);
    omegakit_automaton_free(automaton);
}

static void operations(const OmegakitAutomaton *a, const OmegakitAutomaton *b) {
    const char *old_names[] = {"a"}, *new_names[] = {"c"};
    OmegakitAutomaton *result;
    char *text;
    OK(omegakit_product(a, b, budget, &result)), means(result, "FGa & GFb");
    OK(omegakit_union(a, b, budget, &result)), means(result, "FGa | GFb");
    OK(omegakit_difference(a, b, budget, &result)), means(result, "FGa & FG!b");
    OK(omegakit_complement(a, budget, &result)), means(result, "GF!a");
    OK(omegakit_determinize(a, budget, &result)), means(result, "FGa");
    OK(omegakit_reduce(a, budget, &result)), means(result, "FGa");
    OK(omegakit_project(a, old_names, 1, budget, &result)), means(result, "true");
    OK(omegakit_rename(a, old_names, new_names, 1, budget, &result)), means(result, "FGc");
    OK(omegakit_reshape(a, OMEGAKIT_SHAPE_RABIN | OMEGAKIT_SHAPE_COMPLETE | OMEGAKIT_SHAPE_MARKS_ON_STATES, budget, &result));
    OK(omegakit_write(result, OMEGAKIT_FORMAT_HOA, budget, &text));
    assert(strstr(text, "Rabin") && strstr(text, "state-acc") && strstr(text, "complete"));
    omegakit_automaton_free(result);
    OK(omegakit_parse(text, strlen(text), budget, &result)), means(result, "FGa");
    omegakit_string_free(text);
}

static void words(const OmegakitAutomaton *a, const OmegakitAutomaton *b) {
    OmegakitWord *word;
    size_t prefix, cycle;
    bool holds;
    OK(omegakit_satisfies(a, "F a", budget, NULL, &holds)), assert(holds);
    OK(omegakit_included(a, b, budget, NULL, &holds)), assert(!holds);
    OK(omegakit_included(a, b, budget, &word, &holds)), assert(!holds);
    OK(omegakit_accepts(b, word, budget, &holds)), assert(!holds);
    OK(omegakit_word_prefix_length(word, &prefix));
    OK(omegakit_word_cycle_length(word, &cycle));
    OK(omegakit_word_has(word, prefix + 7 * cycle, "a", &holds)), assert(holds);
    omegakit_word_free(word);
    OK(omegakit_accepted_word(b, budget, &word));
    OK(omegakit_accepts(b, word, budget, &holds)), assert(holds);
    omegakit_word_free(word);
}

static void failures(OmegakitAutomaton *a) {
    const char *letters[] = {"Go on"};
    OmegakitAutomaton *result = a;
    OmegakitBuilder *builder;
    OmegakitBudget *tight;
    FAILS(omegakit_reduce(NULL, budget, &result), INVALID, "`automaton` is null");
    assert(result == NULL);
    FAILS(omegakit_reduce(a, NULL, &result), INVALID, "`budget` is null");
    FAILS(omegakit_reduce(a, budget, NULL), INVALID, "`out` is null");
    FAILS(omegakit_budget_cancel(NULL), INVALID, "null");
    FAILS(omegakit_translate(NULL, 0, budget, &result), INVALID, "`formula` is null");
    FAILS(omegakit_translate("\xff", 0, budget, &result), INVALID, "UTF-8");
    FAILS(omegakit_translate("a", 99, budget, &result), INVALID, "no shape");
    FAILS(omegakit_translate("a U", 0, budget, &result), SYNTAX, "column 4");
    FAILS(omegakit_parse(NULL, 3, budget, &result), INVALID, "`bytes` is null");
    FAILS(omegakit_builder_new(NULL, 0, false, "Inf(0) &", &builder), SYNTAX, "expected");
    OK(omegakit_builder_new(letters, 1, true, "Inf(0)", &builder));
    FAILS(omegakit_builder_add_edge(builder, 0, "stop", 0, NULL, 0), INVALID, "stop");
    OK(omegakit_builder_add_edge(builder, 0, "Go on", 0, NULL, 0));
    FAILS(omegakit_builder_build(builder, &result), INVALID, "state");
    omegakit_builder_free(builder);
    OK(omegakit_budget_new(0, SIZE_MAX, &tight));
    FAILS(omegakit_translate("F(a & X[40] b)", OMEGAKIT_SHAPE_DETERMINISTIC, tight, &result), TIMEOUT, "time");
    omegakit_budget_free(tight);
    FAILS(omegakit_budget_new(NAN, 1, &tight), INVALID, "seconds");
    FAILS(omegakit_budget_new(-1, 1, &tight), INVALID, "seconds");
    OK(omegakit_budget_new(INFINITY, 1 << 18, &tight));
    FAILS(omegakit_translate("F(a & X[40] b)", OMEGAKIT_SHAPE_DETERMINISTIC, tight, &result), MEMORY, "memory");
    omegakit_budget_free(tight);
}

static void null_pointers(const OmegakitAutomaton *a) {
    const char *names[] = {NULL};
    OmegakitAutomaton *result;
    OmegakitBuilder *builder;
    OmegakitWord *word;
    char *text;
    size_t size;
    uint32_t state;
    bool holds = true;
#define IS_NULL(call) FAILS(call, INVALID, "is null")
    IS_NULL(omegakit_included(a, NULL, budget, &word, &holds)), assert(!holds && word == NULL);
    IS_NULL(omegakit_equivalent(a, a, budget, &word, NULL)), assert(word == NULL);
    IS_NULL(omegakit_satisfies(a, NULL, budget, NULL, &holds));
    IS_NULL(omegakit_accepted_word(NULL, budget, &word));
    IS_NULL(omegakit_accepts(a, NULL, budget, &holds));
    IS_NULL(omegakit_word_text(NULL, &text));
    IS_NULL(omegakit_word_prefix_length(NULL, &size));
    IS_NULL(omegakit_word_cycle_length(NULL, &size));
    IS_NULL(omegakit_word_has(NULL, 0, "a", &holds));
    IS_NULL(omegakit_product(a, NULL, budget, &result));
    IS_NULL(omegakit_union(NULL, a, budget, &result));
    IS_NULL(omegakit_difference(a, NULL, budget, &result));
    IS_NULL(omegakit_complement(NULL, budget, &result));
    IS_NULL(omegakit_determinize(NULL, budget, &result));
    IS_NULL(omegakit_reshape(NULL, 0, budget, &result));
    IS_NULL(omegakit_project(a, names, 1, budget, &result));
    IS_NULL(omegakit_rename(a, NULL, NULL, 1, budget, &result));
    IS_NULL(omegakit_write(NULL, OMEGAKIT_FORMAT_HOA, budget, &text));
    IS_NULL(omegakit_state_count(a, NULL));
    IS_NULL(omegakit_budget_new(1, 1, NULL));
    IS_NULL(omegakit_builder_new(NULL, 0, false, NULL, &builder));
    IS_NULL(omegakit_builder_add_state(NULL, true, NULL, 0, &state));
    IS_NULL(omegakit_builder_add_edge(NULL, 0, "a", 0, NULL, 0));
    IS_NULL(omegakit_builder_build(NULL, &result));
    omegakit_automaton_free(NULL), omegakit_builder_free(NULL), omegakit_budget_free(NULL);
    omegakit_word_free(NULL), omegakit_string_free(NULL);
}

/* A builder outlives its refusals and its results, and those outlive it. */
static void second_uses(void) {
    const char *names[] = {"a", "größe"};
    const uint32_t no_set = UINT32_MAX;
    OmegakitAutomaton *first, *second, *result;
    OmegakitBuilder *builder;
    OmegakitBudget *cancelled;
    uint32_t state;
    OK(omegakit_builder_new(names, 2, false, "t", &builder));
    OK(omegakit_builder_add_state(builder, true, NULL, 0, &state));
    FAILS(omegakit_builder_add_edge(builder, state, "X a", state, NULL, 0), INVALID, "temporal");
    FAILS(omegakit_builder_add_edge(builder, state, "\xc3", state, NULL, 0), INVALID, "UTF-8");
    OK(omegakit_builder_add_edge(builder, state, "a", state, NULL, 0));
    OK(omegakit_builder_build(builder, &first));
    OK(omegakit_builder_add_edge(builder, state, "größe", state, NULL, 0));
    OK(omegakit_builder_build(builder, &second));
    OK(omegakit_builder_add_state(builder, false, &no_set, 1, &state));
    OK(omegakit_builder_add_edge(builder, UINT32_MAX, "a", UINT32_MAX, &no_set, 1));
    FAILS(omegakit_builder_build(builder, &result), INVALID, "");
    omegakit_builder_free(builder);
    OK(omegakit_product(first, first, budget, &result)), means(result, "G a");
    means(first, "G a");
    means(second, "G(a | \"größe\")");

    OK(omegakit_budget_new(INFINITY, SIZE_MAX, &cancelled));
    for (int round = 0; round < 2; round++) {
        OK(omegakit_budget_cancel(cancelled));
        FAILS(omegakit_translate("F(a & X[40] b)", OMEGAKIT_SHAPE_DETERMINISTIC, cancelled, &result), CANCELLED, "cancel");
    }
    omegakit_budget_free(cancelled);
}

static void synthesis(void) {
    const char *outputs[] = {"b"}, *names[] = {"n"};
    const char *tlsf = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }"
                       "GLOBAL { PARAMETERS { n = 1; } }"
                       "MAIN { INPUTS { a; } OUTPUTS { b[n]; } ASSERT { a <-> b[n - 1]; } }";
    const int64_t values[] = {3};
    OmegakitAutomaton *machine;
    char *circuit;
    bool realizable;
    OK(omegakit_synthesize("G(a <-> b)", outputs, 1, false, budget, &circuit, &realizable));
    assert(realizable);
    OK(omegakit_parse(circuit, strlen(circuit), budget, &machine)), means(machine, "G(a <-> b)");
    omegakit_string_free(circuit);
    OK(omegakit_synthesize("G(a <-> b)", outputs, 1, true, budget, &circuit, &realizable));
    assert(!realizable && circuit == NULL);
    OK(omegakit_synthesize_tlsf(tlsf, names, values, 1, budget, &circuit, &realizable));
    assert(realizable && strstr(circuit, "o2 b_2"));
    omegakit_string_free(circuit);
    OK(omegakit_synthesize_tlsf(tlsf, NULL, NULL, 0, budget, NULL, &realizable));
    assert(realizable);
    FAILS(omegakit_synthesize_tlsf("INFO {", NULL, NULL, 0, budget, &circuit, &realizable), SYNTAX, "");
    FAILS(omegakit_synthesize(NULL, outputs, 1, false, budget, &circuit, &realizable), INVALID, "null");
    assert(!realizable && circuit == NULL);
}

static OmegakitAutomaton *parsed(const char *text) {
    OmegakitAutomaton *automaton;
    OK(omegakit_parse(text, strlen(text), budget, &automaton));
    return automaton;
}

static void finite_words(const OmegakitAutomaton *infinite) {
    const char *a[] = {"a"}, *b[] = {"b"};
    OmegakitAutomaton *weak, *strong, *copy, *buchi = parsed("p\na,p->q\nq");
    OmegakitWord *word;
    uint32_t state;
    size_t length;
    char *text;
    bool holds;
    OK(omegakit_translate_finite("G(a -> X b)", false, budget, &weak));
    OK(omegakit_translate_finite("G(a -> X b)", true, budget, &strong));
    OK(omegakit_included(weak, strong, budget, &word, &holds));
    assert(!holds);
    OK(omegakit_word_cycle_length(word, &length)), assert(length == 0);
    OK(omegakit_word_prefix_length(word, &length));
    OK(omegakit_word_has(word, length - 1, "a", &holds)), assert(holds);
    FAILS(omegakit_word_has(word, length, "a", &holds), INVALID, "no position");
    omegakit_word_free(word);
    OK(omegakit_satisfies(strong, "F G !a", budget, NULL, &holds)), assert(holds);
    FAILS(omegakit_included(weak, infinite, budget, NULL, &holds), INVALID, "finite");

    OK(omegakit_initial_state(strong, &state));
    OK(omegakit_step(strong, state, a, 1, &state));
    OK(omegakit_is_final(strong, state, &holds)), assert(!holds);
    OK(omegakit_step(strong, state, b, 1, &state));
    OK(omegakit_is_final(strong, state, &holds)), assert(holds);
    OK(omegakit_step(strong, state, a, 1, &state));
    OK(omegakit_step(strong, state, NULL, 0, &state)), assert(state == OMEGAKIT_NO_STATE);
    OK(omegakit_step(strong, state, b, 1, &state)), assert(state == OMEGAKIT_NO_STATE);
    FAILS(omegakit_step(strong, 99, a, 1, &state), INVALID, "no state 99");

    OK(omegakit_is_finite(buchi, &holds)), assert(!holds);
    OK(omegakit_to_finite(buchi, &copy));
    OK(omegakit_write(copy, OMEGAKIT_FORMAT_MATA, budget, &text));
    omegakit_automaton_free(copy);
    copy = parsed(text);
    omegakit_string_free(text);
    OK(omegakit_is_finite(copy, &holds)), assert(holds);
    OK(omegakit_initial_state(copy, &state));
    FAILS(omegakit_step(copy, state, NULL, 0, &state), INVALID, "one name");
    OK(omegakit_initial_state(copy, &state));
    OK(omegakit_step(copy, state, a, 1, &state));
    OK(omegakit_is_final(copy, state, &holds)), assert(holds);

    OK(omegakit_synthesize_finite("b & X a", false, b, 1, false, budget, NULL, &holds)), assert(holds);
    OK(omegakit_synthesize_finite("b & X a", true, b, 1, false, budget, NULL, &holds)), assert(!holds);
    omegakit_automaton_free(weak);
    omegakit_automaton_free(strong);
    omegakit_automaton_free(copy);
    omegakit_automaton_free(buchi);
}

static void weak_traces(void) {
    OmegakitAutomaton *slow = parsed("des (0,3,3)\n(0,tau,1)\n(1,a,2)\n(2,b,0)");
    OmegakitAutomaton *once = parsed("des (0,1,2)\n(0,a,1)"), *small;
    OmegakitWord *word;
    size_t states;
    char *text;
    bool holds;
    OK(omegakit_weakly_included(once, slow, budget, NULL, &holds)), assert(holds);
    OK(omegakit_weakly_equivalent(once, slow, budget, &word, &holds)), assert(!holds);
    OK(omegakit_word_text(word, &text)), assert(strcmp(text, "a; b") == 0);
    omegakit_string_free(text);
    omegakit_word_free(word);
    OK(omegakit_reduce_weakly(slow, budget, &small));
    OK(omegakit_write(small, OMEGAKIT_FORMAT_AUT, budget, &text));
    assert(strncmp(text, "des", 3) == 0);
    OK(omegakit_state_count(small, &states)), assert(states == 2);
    omegakit_string_free(text);
    omegakit_automaton_free(slow);
    omegakit_automaton_free(once);
    omegakit_automaton_free(small);
}

int main(void) {
    OK(omegakit_budget_new(INFINITY, SIZE_MAX, &budget));
    OmegakitAutomaton *a = translated("FGa"), *b = translated("GFb");
    operations(a, b);
    words(a, b);
    failures(a);
    null_pointers(a);
    second_uses();
    synthesis();
    finite_words(a);
    weak_traces();
    omegakit_automaton_free(a);
    omegakit_automaton_free(b);
    omegakit_budget_free(budget);
    return 0;
}
