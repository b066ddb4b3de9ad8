//! Diagrams that look after themselves, for long fixpoint computations.
//!
//! A [`Diagram`] keeps its nodes alive for as long as it exists. Variables have names that never change, and the
//! [`Manager`] knows the place of each. When an operation outgrows the room that it was given, the manager
//! stops it, collects garbage, perhaps sifts, and starts it again with more room.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::ops::Not;
use std::rc::Rc;

use omegakit_support::{Meter, nested};

use crate::{Bdd, Budget, Function, Limit, NO_VARIABLE, Substitution};

/// The nodes that may be made before the first collection.
const FIRST_ROOM: usize = 1 << 13;
/// After that there is room for this many times the nodes that survived.
const ROOM_PER_SURVIVOR: usize = 4;
/// A diagram with fewer nodes than this for each variable has little to gain from another order.
const LEAST_SIFTED_WIDTH: usize = 8;
/// About the steps that sifting takes, for each node and variable.
const SIFTING_STEPS: u64 = 4;
/// A sifting of at most so many steps is tried whenever the diagrams have tripled since the last.
const CHEAP_SIFTING: u64 = 1 << 25;

#[derive(Debug)]
struct Store {
    bdd: Bdd,
    /// The place of each variable, and the variable at each place.
    places: Vec<u32>,
    variables: Vec<u32>,
    /// Counts the changes of the order.
    epoch: u32,
    room: usize,
    /// Sifting waits until so many nodes survive a collection.
    sifted_size: usize,
    sifting_steps: u64,
    /// Whether the last sifting removed a third of the nodes, or there has been none.
    is_sifting_good: bool,
    /// What has stopped a sifting halfway, after which the diagram is of no use.
    failure: Option<Limit>,
    budget: Budget,
}

#[derive(Debug)]
struct Shared {
    store: RefCell<Store>,
    /// For each slot, how many diagrams hold it.
    holders: RefCell<Vec<u32>>,
}

/// Makes the diagrams of one job.
#[derive(Clone, Debug)]
pub struct Manager(Rc<Shared>);

/// A Boolean function of one [`Manager`].
#[derive(Debug)]
pub struct Diagram {
    function: Function,
    manager: Manager,
}

/// Functions to put in the place of some variables.
#[derive(Debug)]
pub struct Replacement {
    pairs: Vec<(u32, Diagram)>,
    /// The substitution by places, and the epoch of the order that it is for.
    current: RefCell<Option<(u32, Substitution)>>,
}

impl Replacement {
    /// Puts each function in the place of its variable.
    pub fn new(pairs: impl IntoIterator<Item = (u32, Diagram)>) -> Self {
        Self { pairs: pairs.into_iter().collect(), current: RefCell::new(None) }
    }
}

impl Store {
    fn set_order(&mut self, variables: Vec<u32>) {
        self.places.resize(variables.len(), 0);
        (0..).zip(&variables).for_each(|(place, &variable)| self.places[variable as usize] = place);
        (self.variables, self.epoch) = (variables, self.epoch + 1);
    }

    fn sift(&mut self, roots: &[Function]) -> Result<(), Limit> {
        let (before, size) = (self.budget.progress(), self.bdd.node_count());
        // The allowance of an optional step must not end it, since the work goes on afterwards.
        let allowance = std::mem::replace(&mut self.bdd.meter, Meter::new(&self.budget));
        let numbers = self.bdd.sift(roots.iter().copied(), 0..self.variables.len() as u32);
        self.bdd.meter = allowance;
        let numbers = numbers.inspect_err(|&limit| self.failure = Some(limit))?;
        let mut order = self.variables.clone();
        numbers
            .iter()
            .zip(&self.variables)
            .for_each(|(&place, &variable)| order[place as usize] = variable);
        self.set_order(order);
        self.sifted_size = self.bdd.node_count() * 3 / 2;
        self.is_sifting_good = self.sifted_size <= size;
        self.sifting_steps += self.budget.progress() - before;
        Ok(())
    }

    /// A bad order makes diagrams double with each operation, long before those have cost as much as sifting
    /// does. So sifting goes on while it gains. After that it gets about as much work as everything else,
    /// unless the diagrams are still small and have little in common with those that it saw.
    fn tidy(&mut self, roots: &[Function]) -> Result<(), Limit> {
        self.bdd.collect(roots.iter().copied())?;
        let (size, count) = (self.bdd.node_count(), self.variables.len());
        let cost = SIFTING_STEPS * size as u64 * count as u64;
        let has_outgrown = size >= 2 * self.sifted_size && cost <= CHEAP_SIFTING;
        let is_affordable = self.is_sifting_good
            || has_outgrown
            || 2 * self.sifting_steps + cost <= self.budget.progress();
        if is_affordable && size >= self.sifted_size.max(LEAST_SIFTED_WIDTH * count) {
            self.sift(roots)?;
        }
        Ok(())
    }
}

impl Manager {
    /// A manager of the variables in `order`, which must be those below some number.
    pub fn new(order: Vec<u32>, budget: &Budget) -> Self {
        let budget = nested(budget);
        let mut store = Store {
            bdd: Bdd::new(&budget),
            places: Vec::new(),
            variables: Vec::new(),
            epoch: 0,
            room: FIRST_ROOM,
            sifted_size: 0,
            sifting_steps: 0,
            is_sifting_good: true,
            failure: None,
            budget,
        };
        store.set_order(order);
        Self(Rc::new(Shared { store: RefCell::new(store), holders: RefCell::default() }))
    }

    /// Leaves the order alone until a collection keeps so many `nodes`. Sifting sees only what has been built, and
    /// so can spoil an order that suits what is to come.
    pub fn trust_order(&self, nodes: usize) {
        self.0.store.borrow_mut().sifted_size = nodes;
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.0.store.borrow().variables.len()
    }

    /// The variables from the top down.
    pub fn order(&self) -> Vec<u32> {
        self.0.store.borrow().variables.clone()
    }

    /// The nodes in use, those that a collection would free included.
    pub fn node_count(&self) -> usize {
        self.0.store.borrow().bdd.node_count()
    }

    /// Counts further work against `budget`, which must lie within the one that it was made with.
    pub fn meter_with(&self, budget: &Budget) {
        self.0.store.borrow_mut().bdd.meter = Meter::new(budget);
    }

    /// The budget that counts its work.
    pub fn budget(&self) -> Budget {
        self.0.store.borrow().budget.clone()
    }

    /// Adds a variable just below each of `neighbours`, or at the top for `None`, and gives their names.
    pub fn add_variables(&self, neighbours: &[Option<u32>]) -> Vec<u32> {
        let store = &mut *self.0.store.borrow_mut();
        let names = Vec::from_iter((store.variables.len() as u32..).take(neighbours.len()));
        let old = (0..).zip(&store.variables).map(|(place, &variable)| (Some(place), variable));
        let place = |neighbour: &Option<u32>| neighbour.map(|it| store.places[it as usize]);
        let mut all =
            Vec::from_iter(old.chain(neighbours.iter().map(place).zip(names.iter().copied())));
        all.sort_unstable();
        let before = store.variables.clone();
        store.set_order(all.into_iter().map(|(_, variable)| variable).collect());
        for slot in store.bdd.slots.iter_mut().filter(|slot| slot.node.variable != NO_VARIABLE) {
            slot.node.variable = store.places[before[slot.node.variable as usize] as usize];
        }
        store.bdd.settle();
        names
    }

    /// The constant `value`.
    pub fn constant(&self, value: bool) -> Diagram {
        self.hold(Function::constant(value))
    }

    /// The function that holds where `variable` does.
    pub fn variable(&self, variable: u32) -> Result<Diagram, Limit> {
        self.cube([(variable, true)])
    }

    /// Where each of some variables has its value.
    pub fn cube(
        &self,
        values: impl IntoIterator<Item = (u32, bool)> + Clone,
    ) -> Result<Diagram, Limit> {
        self.run(|store| {
            let places = &store.places;
            store.bdd.cube(
                values
                    .clone()
                    .into_iter()
                    .map(|(variable, value)| (places[variable as usize], value)),
            )
        })
    }

    /// The cube that stands for a set of `variables` in a quantifier.
    pub fn set(&self, variables: &[u32]) -> Result<Diagram, Limit> {
        self.cube(variables.iter().map(|&variable| (variable, true)))
    }

    /// Reorders the variables now.
    pub fn sift(&self) -> Result<(), Limit> {
        self.0.store.borrow_mut().sift(&self.roots())
    }

    /// Lets `job` work on the nodes themselves, with the variable at each place. The order stays meanwhile.
    /// It must not use a [`Diagram`], except for its [`function`](Diagram::function).
    pub fn with_nodes<T>(&self, job: impl FnOnce(&mut Bdd, &[u32]) -> T) -> T {
        let store = &mut *self.0.store.borrow_mut();
        job(&mut store.bdd, &store.variables)
    }

    /// The diagram of a function that [`with_nodes`](Self::with_nodes) has just made.
    pub fn hold(&self, function: Function) -> Diagram {
        let mut holders = self.0.holders.borrow_mut();
        if holders.len() <= function.slot() {
            holders.resize(function.slot() + 1, 0);
        }
        holders[function.slot()] += 1;
        Diagram { function, manager: self.clone() }
    }

    fn roots(&self) -> Vec<Function> {
        let holders = self.0.holders.borrow();
        (0..).zip(&*holders).filter(|it| *it.1 > 0).map(|(slot, _)| Function(slot << 1)).collect()
    }

    fn run(
        &self,
        operation: impl Fn(&mut Store) -> Result<Function, Limit>,
    ) -> Result<Diagram, Limit> {
        let store = &mut *self.0.store.borrow_mut();
        store.failure.map_or(Ok(()), Err)?;
        loop {
            let before = store.bdd.node_count();
            store.bdd.most_nodes = store.room;
            let result = operation(store);
            store.bdd.most_nodes = usize::MAX;
            if result != Err(Limit::Memory) || store.bdd.node_count() < store.room {
                return result.map(|function| self.hold(function));
            }
            let made = store.bdd.node_count() - before;
            store.tidy(&self.roots())?;
            let needed = ROOM_PER_SURVIVOR * (store.bdd.node_count() + made);
            // The room grows in any case, since each collection also costs the results in the cache.
            store.room = needed.max(store.room + store.room / 4).min(needed.max(1 << 21));
        }
    }
}

impl Diagram {
    /// Its handle, for [`Manager::with_nodes`].
    pub fn function(&self) -> Function {
        self.function
    }

    /// Whether it is the constant `value`.
    pub fn is(&self, value: bool) -> bool {
        self.function == Function::constant(value)
    }

    /// Whether it holds where all variables are false.
    pub fn holds_at_zero(&self) -> bool {
        self.function.is_complemented()
    }

    /// Its negation if `condition` holds, and else itself.
    #[must_use]
    pub fn negated_if(&self, condition: bool) -> Self {
        self.manager.hold(self.function.negated_if(condition))
    }

    /// See [`Bdd::and`].
    pub fn and(&self, other: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.and(self.function, other.function))
    }

    /// See [`Bdd::or`].
    pub fn or(&self, other: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.or(self.function, other.function))
    }

    /// See [`Bdd::xor`].
    pub fn xor(&self, other: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.xor(self.function, other.function))
    }

    /// `if self { then } else { otherwise }`
    pub fn ite(&self, then: &Self, otherwise: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.ite(self.function, then.function, otherwise.function))
    }

    /// See [`Bdd::meets`].
    pub fn meets(&self, other: &Self) -> Result<bool, Limit> {
        self.manager.with_nodes(|bdd, _| bdd.meets(self.function, other.function))
    }

    /// See [`Bdd::exists`].
    pub fn exists(&self, cube: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.exists(self.function, cube.function))
    }

    /// See [`Bdd::forall`].
    pub fn forall(&self, cube: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.forall(self.function, cube.function))
    }

    /// See [`Bdd::and_exists`].
    pub fn and_exists(&self, other: &Self, cube: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.and_exists(self.function, other.function, cube.function))
    }

    /// See [`Bdd::restrict`].
    pub fn restrict(&self, care: &Self) -> Result<Self, Limit> {
        self.manager.run(|store| store.bdd.restrict(self.function, care.function))
    }

    /// See [`Bdd::substitute`].
    pub fn substitute(&self, by: &Replacement) -> Result<Self, Limit> {
        self.manager.run(|store| {
            let substitution = match by.current.take() {
                Some((epoch, substitution)) if epoch == store.epoch => substitution,
                _ => {
                    let by_place = |(variable, it): &(u32, Self)| {
                        (store.places[*variable as usize], it.function)
                    };
                    store.bdd.substitution(by.pairs.iter().map(by_place))
                }
            };
            let result = store.bdd.substitute(self.function, &substitution);
            by.current.replace(Some((store.epoch, substitution)));
            result
        })
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.manager.with_nodes(|bdd, _| bdd.size([self.function]))
    }

    /// The variables that it depends on, from the top down.
    pub fn support(&self) -> Vec<u32> {
        self.manager.with_nodes(|bdd, variables| {
            bdd.support([self.function], variables.len())
                .ones()
                .map(|place| variables[place])
                .collect()
        })
    }
}

impl Clone for Diagram {
    fn clone(&self) -> Self {
        self.manager.hold(self.function)
    }
}

impl Drop for Diagram {
    fn drop(&mut self) {
        self.manager.0.holders.borrow_mut()[self.function.slot()] -= 1;
    }
}

impl Not for &Diagram {
    type Output = Diagram;

    fn not(self) -> Diagram {
        self.negated_if(true)
    }
}

impl PartialEq for Diagram {
    fn eq(&self, other: &Self) -> bool {
        self.function == other.function
    }
}

impl Eq for Diagram {}

impl Hash for Diagram {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.function.hash(state);
    }
}
