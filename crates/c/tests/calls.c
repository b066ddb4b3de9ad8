/* Every function once, and the ways in which a call fails. */

#undef NDEBUG
#include <assert.h>
#include <omegakit.h>
#include <string.h>

#define OK(call) assert((call) == OMEGAKIT_STATUS_OK)
#define FAILS(call, status, cause) \
    assert((call) == OMEGAKIT_STATUS_##status && strstr(omegakit_message(), cause))

static OmegakitBudget *budget;

static OmegakitAutomaton *translated(const char *formula) {
    OmegakitAutomaton *automaton;
    OK(omegakit_translate(formula, OMEGAKIT_ANY, budget, &automaton));
    return automaton;
}

/* Frees the automaton. */
static void means(OmegakitAutomaton *automaton, const char *formula) {
    OmegakitAutomaton *expected = translated(formula);
    OmegakitWord *word;
    OK(omegakit_equivalent(automaton, expected, budget, &word));
    assert(word == NULL);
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
    OK(omegakit_reshape(a, OMEGAKIT_RABIN | OMEGAKIT_COMPLETE | OMEGAKIT_MARKS_ON_STATES, budget, &result));
    OK(omegakit_write(result, OMEGAKIT_HOA, budget, &text));
    assert(strstr(text, "Rabin") && strstr(text, "state-acc") && strstr(text, "complete"));
    omegakit_automaton_free(result);
    OK(omegakit_parse(text, strlen(text), budget, &result)), means(result, "FGa");
    omegakit_string_free(text);
}

static void words(const OmegakitAutomaton *a, const OmegakitAutomaton *b) {
    OmegakitWord *word;
    size_t prefix, cycle;
    bool holds;
    OK(omegakit_included(a, b, budget, &word));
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
    OK(omegakit_budget_new(1e-9, 0, &tight));
    FAILS(omegakit_translate("F(a & X[40] b)", OMEGAKIT_DETERMINISTIC, tight, &result), TIMEOUT, "time");
    omegakit_budget_free(tight);
    OK(omegakit_budget_new(0, 1 << 18, &tight));
    FAILS(omegakit_translate("F(a & X[40] b)", OMEGAKIT_DETERMINISTIC, tight, &result), MEMORY, "memory");
    omegakit_budget_free(tight);
}

int main(void) {
    OK(omegakit_budget_new(0, 0, &budget));
    OmegakitAutomaton *a = translated("FGa"), *b = translated("GFb");
    operations(a, b);
    words(a, b);
    failures(a);
    omegakit_automaton_free(a);
    omegakit_automaton_free(b);
    omegakit_budget_free(budget);
    return 0;
}
