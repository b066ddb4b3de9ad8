/* Builds a small system, and checks it against a formula. */

#include <omegakit.h>
#include <stdio.h>
#include <stdlib.h>

static void must(OmegakitStatus status) {
    if (status != OMEGAKIT_STATUS_OK) {
        fprintf(stderr, "%s\n", omegakit_message());
        exit(1);
    }
}

int main(void) {
    const char *names[] = {"request", "grant"};
    OmegakitBudget *budget;
    OmegakitBuilder *builder;
    OmegakitAutomaton *server;
    OmegakitWord *word;
    uint32_t idle, busy;
    bool holds;
    char *text;

    must(omegakit_budget_new(10.0, 1 << 30, &budget));
    must(omegakit_builder_new(names, 2, false, "t", &builder));
    must(omegakit_builder_add_state(builder, true, NULL, 0, &idle));
    must(omegakit_builder_add_state(builder, false, NULL, 0, &busy));
    must(omegakit_builder_add_edge(builder, idle, "request & !grant", busy, NULL, 0));
    must(omegakit_builder_add_edge(builder, busy, "!request & !grant", busy, NULL, 0));
    must(omegakit_builder_add_edge(builder, busy, "!request & grant", idle, NULL, 0));
    must(omegakit_builder_build(builder, &server));

    must(omegakit_satisfies(server, "G(request -> F grant)", budget, &word, &holds));
    if (!holds) {
        must(omegakit_word_text(word, &text));
        printf("violated by %s\n", text);
        omegakit_string_free(text);
    }

    omegakit_word_free(word);
    omegakit_automaton_free(server);
    omegakit_builder_free(builder);
    omegakit_budget_free(budget);
    return 0;
}
