//! And-inverter graphs with latches.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// The output of a cell, or its negation. As in AIGER, its number is twice that of the cell, plus one if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(pub u32);

impl Wire {
    /// Always false.
    pub const FALSE: Self = Self(0);
    /// Always true.
    pub const TRUE: Self = Self(1);

    /// The position of its cell. A gate comes after its operands.
    pub fn cell(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether it inverts its cell.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its negation if `condition` holds, and else itself.
    #[must_use]
    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// The wire of `cell` itself.
    pub fn of(cell: usize) -> Self {
        Self(2 * cell as u32)
    }

    /// Its copy, if `copies` has one for each cell.
    #[must_use]
    pub fn among(self, copies: &[Self]) -> Self {
        copies[self.cell()].negated_if(self.is_negated())
    }

    /// Its values, if `values` has 64 for each cell.
    pub fn read(self, values: &[u64]) -> u64 {
        values[self.cell()] ^ u64::from(self.is_negated()).wrapping_neg()
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// What drives a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// The constant.
    False,
    /// The input with this number.
    Input(u32),
    /// The latch with this number. It is false in the first step.
    Latch(u32),
    /// The conjunction of two earlier wires.
    And(Wire, Wire),
}

/// A latch has in each step the value that `next` had in the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Latch {
    /// Its own wire.
    pub value: Wire,
    /// What it stores.
    pub next: Wire,
}

/// A circuit under construction. Equal gates are made once.
#[derive(Clone, Debug)]
pub struct Gates {
    cells: Vec<Cell>,
    known: FxHashMap<(Wire, Wire), Wire>,
    /// By their numbers.
    pub latches: Vec<Latch>,
}

impl Gates {
    /// A circuit of so many inputs and nothing else.
    pub fn new(inputs: usize) -> Self {
        let cells = [Cell::False].into_iter().chain((0..inputs as u32).map(Cell::Input)).collect();
        Self { cells, known: FxHashMap::default(), latches: Vec::new() }
    }

    /// All cells, each after those that it is a gate of.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The wire of an input.
    pub fn input(&self, number: u32) -> Wire {
        debug_assert_eq!(self.cells[number as usize + 1], Cell::Input(number));
        Wire(2 * (number + 1))
    }

    fn add(&mut self, cell: Cell) -> Wire {
        self.cells.push(cell);
        Wire(2 * (self.cells.len() as u32 - 1))
    }

    /// A new latch, which stays false until [`connect`](Self::connect) says what it stores.
    pub fn latch(&mut self) -> Wire {
        let value = self.add(Cell::Latch(self.latches.len() as u32));
        self.latches.push(Latch { value, next: Wire::FALSE });
        value
    }

    /// Lets the latch whose wire is `latch` store `next`.
    pub fn connect(&mut self, latch: Wire, next: Wire) {
        let Cell::Latch(number) = self.cells[latch.cell()] else {
            unreachable!("the wire is that of a latch")
        };
        self.latches[number as usize].next = next;
    }

    /// Where both are true.
    pub fn and(&mut self, left: Wire, right: Wire) -> Wire {
        let (left, right) = (left.min(right), left.max(right));
        if left == Wire::FALSE || left == !right {
            Wire::FALSE
        } else if left == Wire::TRUE || left == right {
            right
        } else if let Some(&known) = self.known.get(&(left, right)) {
            known
        } else {
            let gate = self.add(Cell::And(left, right));
            *self.known.entry((left, right)).or_insert(gate)
        }
    }

    /// Where one is true.
    pub fn or(&mut self, left: Wire, right: Wire) -> Wire {
        !self.and(!left, !right)
    }

    /// `if condition { then } else { otherwise }`
    pub fn ite(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Wire::TRUE, _) => self.or(condition, otherwise),
            (_, Wire::TRUE) => self.or(!condition, then),
            _ => {
                let (one, other) = (self.and(condition, then), self.and(!condition, otherwise));
                self.or(one, other)
            }
        }
    }

    /// Where the two differ.
    pub fn xor(&mut self, left: Wire, right: Wire) -> Wire {
        self.ite(left, !right, right)
    }

    /// Where all are true.
    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        wires.into_iter().fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    /// Where one is true.
    pub fn any(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(wires.into_iter().map(Wire::not))
    }

    /// The one of `cases` whose position `bits` spell, least significant first. A number past the end
    /// stands for one that lacks some of its bits.
    pub fn select(&mut self, bits: &[Wire], cases: &[Wire]) -> Wire {
        let mut cases = cases.to_vec();
        for &bit in bits {
            cases =
                cases.chunks(2).map(|pair| self.ite(bit, pair[pair.len() - 1], pair[0])).collect();
        }
        cases[0]
    }

    /// For each cell, whether one of `roots` depends on it: in this step, or also `through_latches` in earlier ones.
    pub fn cone(&self, roots: impl IntoIterator<Item = Wire>, through_latches: bool) -> Vec<bool> {
        let (mut is_inside, mut stack) = (vec![false; self.cells.len()], Vec::from_iter(roots));
        while let Some(wire) = stack.pop() {
            match self.cells[wire.cell()] {
                _ if std::mem::replace(&mut is_inside[wire.cell()], true) => {}
                Cell::And(left, right) => stack.extend([left, right]),
                Cell::Latch(number) if through_latches => {
                    stack.push(self.latches[number as usize].next)
                }
                _ => {}
            }
        }
        is_inside
    }

    /// The cells that `roots` depend on in any step, each gate after its operands, and cells that meet in a
    /// gate close together. Decision diagrams do well with their variables in this order.
    pub fn depth_first(&self, roots: impl IntoIterator<Item = Wire>) -> Vec<usize> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.cells.len()]);
        for root in roots {
            let mut waiting = std::collections::VecDeque::from([root]);
            while let Some(root) = waiting.pop_front() {
                let mut stack = vec![(root.cell(), false)];
                while let Some((cell, is_ready)) = stack.pop() {
                    match self.cells[cell] {
                        _ if is_ready => order.push(cell),
                        _ if std::mem::replace(&mut is_seen[cell], true) => {}
                        Cell::And(left, right) => {
                            stack.extend([
                                (cell, true),
                                (right.cell(), false),
                                (left.cell(), false),
                            ]);
                        }
                        Cell::Latch(number) => {
                            order.push(cell);
                            waiting.push_back(self.latches[number as usize].next);
                        }
                        Cell::False | Cell::Input(_) => order.push(cell),
                    }
                }
            }
        }
        order
    }

    /// A copy with so many `inputs`, in which input `i` has become input `numbers[i]`, and the wire of each cell there.
    pub fn with_inputs(&self, inputs: usize, numbers: &[u32]) -> (Self, Vec<Wire>) {
        let (mut copy, mut wires) = (Self::new(inputs), Vec::new());
        for &cell in &self.cells {
            wires.push(match cell {
                Cell::False => Wire::FALSE,
                Cell::Input(number) => copy.input(numbers[number as usize]),
                Cell::Latch(_) => copy.latch(),
                Cell::And(left, right) => copy.and(left.among(&wires), right.among(&wires)),
            });
        }
        self.latches
            .iter()
            .for_each(|it| copy.connect(it.value.among(&wires), it.next.among(&wires)));
        (copy, wires)
    }

    /// The value of each cell in 64 cases at once, one for each bit.
    pub fn simulate(&self, mut input: impl FnMut(usize) -> u64, latches: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.cells.len());
        for &cell in &self.cells {
            values.push(match cell {
                Cell::False => 0,
                Cell::Input(number) => input(number as usize),
                Cell::Latch(number) => latches[number as usize],
                Cell::And(left, right) => left.read(&values) & right.read(&values),
            });
        }
        values
    }
}

/// The number of bits that tell so many things apart.
pub fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}
