//===- Passes.td - Passes on the tn dialect ----------------*- tablegen -*-===//

#ifndef TNC_PASSES
#define TNC_PASSES

include "SearchOptions.td"

class TN_Pass<string name> : Pass<name, "::mlir::tn::ProgramOp">;

// The four passes that search take the same options. They follow the program's
// `bounds`, unless they are given bounds of their own.
class TN_SearchPass<string name, list<Option> own = []> : TN_Pass<name> {
  let options = TN_BoundOptions # TN_SearchOptions # [
    Option<"bestEffort", "best-effort", "bool", "false",
           "If the bounds cannot be met, remark on it and keep the tree">
  ] # own;
}

def SimplifyPass : TN_Pass<"tn-simplify"> {
  let summary = "Absorb small tensors and turn diagonals into hyper-indices";
  let description = [{
    Shrinks each `tn.network`. Two neighbours are multiplied out if that is
    cheap and the product is no larger than the larger of them: now if both are
    constants, and by a `tn.contract` ahead of the network otherwise. Where a
    constant is diagonal in two indices, they become one.
  }];
  let statistics = [
    Statistic<"tensorsAbsorbed", "tensors-absorbed", "Tensors removed">
  ];
}

def FindTreePass : TN_SearchPass<"tn-find-tree"> {
  let summary = "Order each network as a tree of pairwise contractions";
  let description = [{
    Replaces each `tn.network` by an unsliced `tn.tree`, found by annealing from
    a greedy start. The bounds only limit the effort: a tree that will be sliced
    deeply is not worth polishing.
  }];
}

def PrintLifetimesPass : TN_Pass<"tn-print-lifetimes"> {
  let summary = "Print the lifetime of each index, and the stem";
  let description = [{
    For each `tn.tree`, prints its costliest path and, for every index, the
    tensors that carry it (the paper's Definition 1). Changes nothing.
  }];
}

def FindSlicesPass : TN_SearchPass<"tn-find-slices"> {
  let summary = "Choose indices to slice by their lifetimes";
  let description = [{
    Extends the `slicing` of each `tn.tree` until it meets the bounds, by the
    paper's Algorithm 1. The tree is kept.
  }];
}

def RefineSlicesPass : TN_SearchPass<"tn-refine-slices"> {
  let summary = "Lower the overhead of slicing by annealing";
  let description = [{
    Swaps sliced indices for others that cover the same critical tensors, by the
    paper's Algorithms 2 to 4, and orders their loops. Each `tn.tree` must meet
    the bounds already, and its contractions are kept.
  }];
}

def AnnealPlanPass : TN_SearchPass<"tn-anneal-plan", [
    Option<"closeLoops", "close-loops", "bool", "false",
           "Let loops close below the root, which makes the tree nested">]> {
  let summary = "Optimise tree, slices and loop order together";
  let description = [{
    Replaces each `tn.tree` by one that meets the bounds. If it met them before,
    the new one is no worse.
  }];
}

def ApplySlicesPass : TN_Pass<"tn-apply-slices"> {
  let summary = "Turn a tree into a nest of slice loops";
  let description = [{
    Replaces each `tn.tree` by one `tn.slice_loop` for each sliced index. Every
    contraction goes into the outermost loop in which its leaves are known, so
    it is recomputed only when one of their sliced indices may have changed. A
    `tn.pick` of the tree's result becomes an innermost loop over rows, which
    holds the contractions that bitstrings cannot share.

    The steps of a nested tree go into the loops that they list. Those that close
    below the root become `tn.inner_loop`s. A body runs its steps and inner loops
    in the order of their last steps.
  }];
}

def DifferentiatePass : TN_Pass<"tn-differentiate"> {
  let summary = "Add the backward pass of a scalar result";
  let description = [{
    Reverse-mode differentiation by the program's parameters and inputs, or by
    those that its `gradient` names. The derivative of a sum of slices is the sum
    of their derivatives, so each slice gets a backward pass of its own: up to two
    `tn.contract` for each forward one, and a `tn.derivative` at each leaf. It
    runs between `-tn-apply-slices` and `-tn-fuse`.

    The backward pass needs the forward tensors. As many are kept as the bound on
    memory allows. The others are computed again from those, which are spaced by
    the binomial rule of Griewank's checkpointing.
  }];
  let options = [
    Option<"ifAsked", "if-asked", "bool", "false",
           "Leave a program alone if it has no 'gradient'">
  ];
  let statistics = [
    Statistic<"stepsRepeated", "repeated", "Forward ops that run again">
  ];
}

def FactorIndicesPass : TN_Pass<"tn-factor-indices"> {
  let summary = "Split the indices of costly steps into small prime factors";
  let description = [{
    Tiles, lanes and register blocks are all sets of whole indices. This pass
    makes that possible for any extent: it splits an index into primes of at
    most 13, after padding it with zeros if it has a larger one. Indices of
    extent 1 vanish. Those of slice loops stay whole.
  }];
}

def FusePass : TN_Pass<"tn-fuse"> {
  let summary = "Fuse the steps of a stem into groups, by secondary slicing";
  let description = [{
    Wraps the contractions that matter to the run time in `tn.fuse` ops (the
    paper's section 5.2). A group slices only indices whose lifetime covers all
    of it, so no work is repeated, and it ends where its tiles would outgrow the
    cache. Among the ways to cut a stem into groups, dynamic programming finds
    the fastest under the machine model.

    For a Sunway, tiles are sized by a bound on their placement in LDM, and a
    group may be marked `tn.team`. Its body is then a chain of nested `tn.fuse`,
    its sections. Each has lanes of its own, and slices equally many indices of
    extent 2, which tell apart the cores that hold one tile of the group. The
    group's `lanes` are those of its last section.
  }];
  let options = [
    Option<"maxSteps", "max-steps", "unsigned", "24",
           "The most steps in a group; 1 tiles each step alone">,
    Option<"tileElements", "tile-elements", "uint64_t", "0",
           "The capacity of a tile; 0 to derive it from the machine">,
    Option<"fuseAll", "fuse-all", "bool", "false",
           "Also take the steps that are too cheap to matter">
  ];
  let statistics = [
    Statistic<"groupsMade", "groups", "Fused groups made">,
    Statistic<"stepsFused", "steps", "Contractions in fused groups">
  ];
}

def ChooseStridedPass : TN_Pass<"tn-choose-strided"> {
  let summary = "Leave a program's steps to kernels that take any strides";
  let description = [{
    For a program on a CPU that has no loops, and computes from its inputs alone.
    If the machine model finds that faster than fused groups, its contractions
    and reductions get the unit attribute `tn.strided`, and the tensors between
    them an order that suits both their steps. Such a step runs on kernels in
    the runtime, which need no padding and no lanes, so `-tn-factor-indices` and
    `-tn-fuse` pass it over. A library runs it on its caller's arrays.

    The same goes for a program that only takes a state through small constant
    gates. Each state then gets the layout of the next, and `-tn-plan-memory`
    lets it be updated in place. The time of the C compiler counts here too.
  }];
  let options = [
    Option<"always", "always", "bool", "false", "Do not ask the model">
  ];
  let statistics = [
    Statistic<"stepsChosen", "steps", "Strided steps">
  ];
}

def LayoutPass : TN_Pass<"tn-layout"> {
  let summary = "Choose the index order of every tensor";
  let description = [{
    Gives each tensor the order in which its consumer reads it from start to
    end, so that permutations vanish into the addressing of the producer's
    stores. A `tn.pack` appears only where lanes change or a layout is fixed
    from outside, and then on tiles rather than on whole tensors.

    The exception is a large tensor that a group leaves at its size. It gets the
    layout of the group's result, so that it can be updated in place: a tile is
    then written while its lines are still in cache, which costs next to nothing.
    If the lanes stay, the group's first step gathers such a tile without a pack.
  }];
  let options = [
    Option<"inPlace", "in-place", "bool", "true",
           "Prefer layouts that allow updates in place">
  ];
  let statistics = [
    Statistic<"tilePacks", "tile-packs", "Packs inside fused groups">
  ];
}

def SubtilePass : TN_Pass<"tn-subtile"> {
  let summary = "Tile fused groups once more, for the inner cache";
  let description = [{
    Wraps parts of each laid-out `tn.fuse` in nested ones, so that the tiles
    between their steps never leave the inner cache. It runs after `-tn-layout`,
    since the packs of that pass take part.
  }];
  let statistics = [
    Statistic<"groupsMade", "groups", "Nested groups made">
  ];
}

def PlanMemoryPass : TN_Pass<"tn-plan-memory"> {
  let summary = "Give every tensor an offset in one arena";
  let description = [{
    Tensors whose lives do not overlap share storage; one that an inner loop
    reads lives as long as that loop, and a group overwrites its operand where
    the layouts allow. Tiles are placed in the same way in the
    scratch space of a thread. If the program has a disk and exceeds its memory
    bound, its largest tensors go there. The tensors of a small loop over rows
    come last, so that each thread can have a copy and take rows of its own. Also
    decides whether threads share each slice or take whole ones, which slices are
    views, and which inner loops add so many that their sums are compensated.
  }];
}

def ChooseBlocksPass : TN_Pass<"tn-choose-blocks"> {
  let summary = "Choose the register block of each fused step";
  let description = [{
    Gives a `tn.block` to each step of a laid-out `tn.fuse` that has none: the
    largest block that the layouts allow and the machine's registers hold. A
    step whose right operand is known to be real also gets `tn.real_rhs`.
  }];
  let options = [
    Option<"side", "side", "unsigned", "0",
           "For a kernel of at most so many rows, and their square in results">
  ];
}

def ChooseTrafficPass : TN_Pass<"tn-choose-traffic"> {
  let summary = "Choose what each fused group prefetches and streams";
  let description = [{
    Gives a `tn.traffic` to each outermost `tn.fuse` that has none. The two
    largest operands that come from memory are prefetched. A large result is
    streamed unless it overwrites its operand, which is known once memory is
    planned.
  }];
}

#endif // TNC_PASSES
