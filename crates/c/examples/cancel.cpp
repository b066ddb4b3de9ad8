// Owns handles through smart pointers, and cancels a long call from another thread.

#include <omegakit.h>

#include <chrono>
#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <thread>

using Automaton = std::unique_ptr<OmegakitAutomaton, decltype(&omegakit_automaton_free)>;
using Budget = std::unique_ptr<OmegakitBudget, decltype(&omegakit_budget_free)>;

static void must(OmegakitStatus status) {
    if (status != OMEGAKIT_STATUS_OK) throw std::runtime_error(omegakit_message());
}

static Automaton translate(const std::string &formula, const Budget &budget) {
    OmegakitAutomaton *automaton;
    const uint32_t shape = OMEGAKIT_SHAPE_PARITY_MIN_EVEN | OMEGAKIT_SHAPE_DETERMINISTIC;
    must(omegakit_translate(formula.c_str(), shape, budget.get(), &automaton));
    return {automaton, omegakit_automaton_free};
}

int main() {
    OmegakitBudget *unlimited;
    must(omegakit_budget_new(INFINITY, SIZE_MAX, &unlimited));
    const Budget budget(unlimited, omegakit_budget_free);

    size_t states;
    must(omegakit_state_count(translate("F(a & X[3] b)", budget).get(), &states));
    std::cout << states << " states\n";

    std::thread timer([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
        omegakit_budget_cancel(budget.get());
    });
    try {
        translate("F(a & X[40] b)", budget);
    } catch (const std::runtime_error &error) {
        std::cout << error.what() << '\n';
    }
    timer.join();
}
