//===- TNOps.td - Operations of the tn dialect -------------*- tablegen -*-===//

#ifndef TNC_TN_OPS
#define TNC_TN_OPS

include "TNBase.td"
include "TNInterfaces.td"
include "mlir/IR/OpAsmInterface.td"
include "mlir/Interfaces/SideEffectInterfaces.td"

class TN_Op<string mnemonic, list<Trait> traits = []>
    : Op<TN_Dialect, mnemonic, traits> {
  let hasVerifier = 1;
}

// An op that computes one tensor into storage of its own. It is pure until it
// has an offset. From then on it shares that storage with other ops, so it can
// be neither merged with another nor moved.
class TN_StoredOp<string mnemonic, dag inputs, list<Trait> traits = []>
    : TN_Op<mnemonic, traits # [TN_StoredOpInterface,
        DeclareOpInterfaceMethods<ConditionallySpeculatable>,
        DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let extraClassDefinition = [{
    Speculation::Speculatability $cppClass::getSpeculatability() {
      return getOffset() ? Speculation::NotSpeculatable : Speculation::Speculatable;
    }
    void $cppClass::getEffects(
        SmallVectorImpl<MemoryEffects::EffectInstance> &effects) {
      if (getOffset())
        effects.append({MemoryEffects::Read::get(), MemoryEffects::Write::get()});
    }
  }];
  let arguments = !con(inputs,
    (ins OptionalAttr<ConfinedAttr<I64Attr, [IntNonNegative]>>:$offset));
  let results = (outs TN_Tensor:$result);
  defvar tail = " (`at` $offset^)? attr-dict `:` ";
  string sourceTail = tail # "qualified(type($result))";
  string functionTail = tail # "functional-type(operands, results)";
}

class TN_UnaryOp<string mnemonic> : TN_StoredOp<mnemonic, (ins TN_Tensor:$source)> {
  let builders = [OpBuilder<(ins "::mlir::Type":$type, "::mlir::Value":$source), [{
    build($_builder, $_state, type, source, /*offset=*/nullptr);
  }]>];
  let assemblyFormat = "$source" # functionTail;
}

//===----------------------------------------------------------------------===//
// Programs
//===----------------------------------------------------------------------===//

def TN_ProgramOp : TN_Op<"program", [
    IsolatedFromAbove, NoRegionArguments, SingleBlock]> {
  let summary = "One contraction, from its sources to its result";
  let description = [{
    `version` is that of the IR format. `stage` is where `tnc` resumes. A circuit
    has a default `bitstring`, whose `x` places are the axes of the result.
    Its `parameters` name the inputs that angles depend on.

    `demand`, `bounds`, `disk`, `processor` and `machine` say what to plan for. What
    the bound on memory cannot hold may go to the disk. The passes leave their
    findings in `estimate` and `arena`. With a `gradient`, the result is a scalar,
    and the executable gives its derivatives too. A plan of version 1 is read as
    `never_strided`, since its checkpoints hold the layouts of fused groups.

    ```mlir
    tn.program version 2 bitstring "0" {
      %state = tn.constant [0.6, 0.8] : !tn.tensor<[q], f32>
      %bit = tn.basis 0 : !tn.tensor<[q], f32>
      %0 = tn.contract %state, %bit
          : (!tn.tensor<[q], f32>, !tn.tensor<[q], f32>) -> !tn.tensor<[], f32>
      tn.result %0 : !tn.tensor<[], f32>
    }
    ```
  }];
  let arguments = (ins
    I64Attr:$version,
    DefaultValuedAttr<TN_StageAttr, "::tnc::Stage::Import">:$stage,
    OptionalAttr<StrAttr>:$bitstring,
    OptionalAttr<StrArrayAttr>:$parameters,
    DefaultValuedAttr<TN_DemandAttr, "1, false, 0">:$demand,
    DefaultValuedAttr<TN_BoundsAttr, "std::nullopt, std::nullopt, 1">:$bounds,
    OptionalAttr<TN_DiskAttr>:$disk,
    DefaultValuedAttr<TN_ProcessorAttr, "::tnc::ProcessorKind::Cpu, 1">:$processor,
    OptionalAttr<TN_MachineAttr>:$machine,
    OptionalAttr<TN_EstimateAttr>:$estimate,
    DefaultValuedAttr<TN_ArenaAttr, "std::nullopt, false">:$arena,
    OptionalAttr<TN_GradientAttr>:$gradient,
    UnitAttr:$never_strided);
  let regions = (region SizedRegion<1>:$region);
  let builders = [OpBuilder<(ins "int64_t":$version), [{
    $_state.getOrAddProperties<Properties>().version =
        $_builder.getI64IntegerAttr(version);
    $_state.addRegion();
  }]>];
  let assemblyFormat = [{
    `version` custom<FormatVersion>($version) (`stage` `` $stage^)?
    (`bitstring` $bitstring^)? ``
    custom<ProgramAttributes>(ref($version), ref($stage), attr-dict) $region
  }];
  let useCustomPropertiesEncoding = 1;
  let hasRegionVerifier = 1;
  let extraClassDeclaration = [{
    /// The version that is written. Earlier ones are upgraded as they are read.
    static constexpr int64_t formatVersion = 2;
    static constexpr bool canRead(int64_t version) {
      return version >= 1 && version <= formatVersion;
    }

    /// Single fields of the attributes.
    uint64_t getRows() { return getDemand().getRows(); }
    bool getWholeOutput() { return getDemand().getWholeOutput(); }
    uint64_t getReservedBytes() { return getDemand().getReservedBytes(); }
    std::optional<uint64_t> getMemoryBound() { return getBounds().getMemory(); }
    std::optional<uint64_t> getDiskOffset() { return getArena().getDiskOffset(); }
    bool getThreadsOverSlices() { return getArena().getThreadsOverSlices(); }
    std::optional<::llvm::ArrayRef<double>> getStageCosts();
    void setRows(uint64_t rows);
    void setWholeOutput(bool isWhole);
    void setReservedBytes(uint64_t bytes);
    void setMemoryBound(std::optional<uint64_t> bytes);
    void setDiskOffset(std::optional<uint64_t> offset);
    void setThreadsOverSlices(bool takesSlices);
    void setStageCosts(std::optional<::llvm::ArrayRef<double>> costs);

    ResultOp getResultOp();
    NamedTensorType getResultType();
    /// Its tree, or null unless it has exactly one.
    TreeOp getOnlyTree();
    /// The loop over rows, if bitstrings share the work outside it.
    SliceLoopOp getRowLoop();
    /// The machine to compile for: `machine`, or else the default one.
    ::tnc::Machine getTarget();
    /// Records that `stage` has run, unless a later one has.
    void reachStage(Stage stage);
    /// Whether the planned storage of `tensor` is on disk.
    bool isOnDisk(::mlir::Value tensor);
  }];
}

def TN_ResultOp : TN_Op<"result", [HasParent<"ProgramOp">, Pure, Terminator]> {
  let summary = "What the executable prints";
  let description = [{
    The elements of the operand, which has no lanes. `shape` and `padded` are as
    for `tn.input`.
  }];
  let arguments = (ins TN_Tensor:$value,
    OptionalAttr<DenseI64ArrayAttr>:$shape,
    OptionalAttr<DenseI64ArrayAttr>:$padded);
  let assemblyFormat = [{
    $value (`shape` $shape^ `padded` $padded)? attr-dict `:`
    qualified(type($value))
  }];
}

def TN_DerivativeOp : TN_Op<"derivative", [AttrSizedOperandSegments,
    MemoryEffects<[MemWrite]>, ParentOneOf<["ProgramOp", "SliceLoopOp"]>]> {
  let summary = "A term of the program's gradient";
  let description = [{
    Each slice adds `value` to one of the derivatives of the result, so this op
    stands in the innermost loop.

    For an `input`, it goes to the part that `positions` select, as in
    `tn.select`. It goes to the diagonal of an index that repeats, and is the same
    along an index that it lacks. For a `parameter` it is a scalar, and is first
    multiplied by `slope`, an expression like the angle of a `tn.phase`.

    ```mlir
    tn.derivative %0 by %a[%j]
        : !tn.tensor<[i], complex<f32>>, !tn.tensor<[i, j], complex<f32>>
    tn.derivative %1 parameter 0 slope [0, "cos"] : !tn.tensor<[], complex<f32>>
    ```
  }];
  let arguments = (ins TN_Tensor:$value,
    Optional<TN_Tensor>:$input, Variadic<Index>:$positions,
    OptionalAttr<ConfinedAttr<I32Attr, [IntNonNegative]>>:$parameter,
    OptionalAttr<ArrayAttr>:$slope);
  let assemblyFormat = [{
    $value (`by` $input^ `[` $positions `]`)?
    (`parameter` $parameter^ `slope` $slope)? attr-dict `:`
    qualified(type($value)) (`,` qualified(type($input))^)?
  }];
}

def TN_YieldOp : TN_Op<"yield", [
    ParentOneOf<["TreeOp", "SliceLoopOp", "InnerLoopOp", "FuseOp"]>, Pure,
    Terminator]> {
  let summary = "The value of a region";
  let description = [{
    Ends the body of a tree, a loop or a fused group.
  }];
  let arguments = (ins TN_Tensor:$value);
  let assemblyFormat = "$value attr-dict `:` qualified(type($value))";
  let hasVerifier = 0;
}

//===----------------------------------------------------------------------===//
// Sources
//===----------------------------------------------------------------------===//

def TN_ConstantOp : TN_StoredOp<"constant", (ins
    DenseF64ArrayAttr:$values, DefaultValuedAttr<SI64Attr, "0">:$exponent),
    [HasParent<"ProgramOp">]> {
  let summary = "Values known while compiling";
  let description = [{
    The real numbers of the tensor, in storage order, times 2 to the `exponent`.
    They keep double precision until the code is emitted.

    ```mlir
    %s = tn.constant [1.0, 0.0, 0.0, 1.0] : !tn.tensor<[q], complex<f32>>
    ```
  }];
  let assemblyFormat = "custom<Reals>($values) (`exponent` $exponent^)?" # sourceTail;
}

def TN_InputOp : TN_StoredOp<"input", (ins
    ConfinedAttr<I32Attr, [IntNonNegative]>:$position,
    OptionalAttr<DenseI64ArrayAttr>:$shape,
    OptionalAttr<DenseI64ArrayAttr>:$padded,
    OptionalAttr<ElementsAttr>:$defaults, UnitAttr:$integers), [HasParent<"ProgramOp">]> {
  let summary = "An array that the executable reads";
  let description = [{
    The array `arr_<position>` of `--tensors`, or else `defaults`. It has one
    axis for each index, unless `shape` is given: then it has that shape and is
    extended with zeros to `padded`, whose axes the indices subdivide. With
    `integers`, the user gave the defaults as such, and is told if the result is
    too large to be exact.

    ```mlir
    %a = tn.input 0 : !tn.tensor<[i:17], f64>
    %b = tn.input 1 shape [17] padded [18] : !tn.tensor<[j, k:3, l:3], f64>
    ```
  }];
  let builders = [OpBuilder<(ins "::mlir::Type":$type, "uint32_t":$position,
      "::mlir::DenseI64ArrayAttr":$shape, "::mlir::DenseI64ArrayAttr":$padded,
      "::mlir::ElementsAttr":$defaults, "::mlir::IntegerAttr":$offset), [{
    build($_builder, $_state, type, position, shape, padded, defaults,
          /*integers=*/false, offset);
  }]>];
  let useCustomPropertiesEncoding = 1;
  let assemblyFormat = [{
    $position (`shape` $shape^ `padded` $padded)?
    (`defaults` `(` $defaults^ `)`)? (`integers` $integers^)?
  }] # sourceTail;
}

def TN_BasisOp : TN_StoredOp<"basis", (ins
    ConfinedAttr<I32Attr, [IntNonNegative]>:$qubit), [HasParent<"ProgramOp">]> {
  let summary = "The unit vector that a run-time bit selects";
  let description = [{
    (1, 0) if the bitstring has a 0 for `qubit`, and (0, 1) if it has a 1.

    ```mlir
    %bit = tn.basis 3 : !tn.tensor<[q3], complex<f32>>
    ```
  }];
  let assemblyFormat = "$qubit" # sourceTail;
}

def TN_PhaseOp : TN_StoredOp<"phase",
    (ins DenseF64ArrayAttr:$weights, ArrayAttr:$angle), [HasParent<"ProgramOp">]> {
  let summary = "Phases that depend on run-time parameters";
  let description = [{
    e^(i w a) for each weight w, in storage order. The angle a is a postfix
    expression: a float is itself, an integer is a position in the program's
    `parameters`, and a string is an operation such as "mul" or "sin".

    In a gradient it counts `tn.multiplicity` times, if it has that attribute.
    A ket and its bra add the same to a real part, so the one may count twice
    and the other not at all.

    ```mlir
    %rz = tn.phase [-0.5, 0.5] angle [2.0, 0, "mul"] : !tn.tensor<[q], complex<f32>>
    ```
  }];
  let assemblyFormat = "custom<Reals>($weights) `angle` $angle" # sourceTail;
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral multiplicityName = "tn.multiplicity";
    int64_t getMultiplicity();
  }];
}

//===----------------------------------------------------------------------===//
// Contractions
//===----------------------------------------------------------------------===//

def TN_NetworkOp : TN_Op<"network", [HasParent<"ProgramOp">, Pure]> {
  let summary = "A product of tensors in no particular order";
  let description = [{
    The product of the operands, summed over every index that the result lacks.
    An index may be on any number of operands.

    ```mlir
    %0 = tn.network %a, %b, %c
        : (!tn.tensor<[i, j], f32>, !tn.tensor<[j, k], f32>, !tn.tensor<[j], f32>)
        -> !tn.tensor<[i, k], f32>
    ```
  }];
  let arguments = (ins Variadic<TN_Tensor>:$tensors);
  let results = (outs TN_Tensor:$result);
  let assemblyFormat =
    "$tensors attr-dict `:` functional-type(operands, results)";
}

def TN_ContractOp : TN_StoredOp<"contract",
    (ins TN_Tensor:$lhs, TN_Tensor:$rhs)> {
  let summary = "A pairwise contraction";
  let description = [{
    The product of two tensors, summed over every index that the result lacks.

    ```mlir
    %c = tn.contract %a, %b
        : (!tn.tensor<[i, j], f32>, !tn.tensor<[j, k], f32>) -> !tn.tensor<[i, k], f32>
    ```
  }];
  let builders = [OpBuilder<(ins "::mlir::Type":$type,
      "::mlir::Value":$lhs, "::mlir::Value":$rhs), [{
    build($_builder, $_state, type, lhs, rhs, /*offset=*/nullptr);
  }]>];
  let assemblyFormat = "$lhs `,` $rhs" # functionTail;
  let extraClassDeclaration = [{
    /// The indices of either operand, each once.
    ::llvm::SmallVector<IndexAttr> getInvolvedIndices();
    /// Multiply-adds: the product of the extents of the involved indices.
    double getCost();
    /// Whether every index that it sums is on both operands.
    bool isMatrixProduct();
  }];
}

def TN_ReduceOp : TN_UnaryOp<"reduce"> {
  let summary = "Diagonals and sums of one tensor";
  let description = [{
    Takes the diagonal of every index that repeats, and sums over every index
    that the result lacks.

    ```mlir
    %trace = tn.reduce %a : (!tn.tensor<[i, i], f32>) -> !tn.tensor<[], f32>
    ```
  }];
}

def TN_PackOp : TN_UnaryOp<"pack"> {
  let summary = "A copy in another layout";
  let description = [{
    The result has every index of the source, in any order. Along an index that
    the source lacks, its values repeat.

    ```mlir
    %b = tn.pack %a : (!tn.tensor<[i | j], f32>) -> !tn.tensor<[j | i], f32>
    ```
  }];
}

def TN_TreeOp : TN_Op<"tree", [HasParent<"ProgramOp">, NoRegionArguments,
    RecursiveMemoryEffects, SingleBlock]> {
  let summary = "A contraction tree and the indices to slice";
  let description = [{
    The body is a tree of `tn.contract` in order of execution, whose leaves are
    defined outside. `slicing` does not change the value: it lists the loops
    that `-tn-apply-slices` is to make, outermost first.

    ```mlir
    %0 = tn.tree slicing [j] -> !tn.tensor<[i, k], f32> {
      %c = tn.contract %a, %b
          : (!tn.tensor<[i, j], f32>, !tn.tensor<[j, k], f32>) -> !tn.tensor<[i, k], f32>
      tn.yield %c : !tn.tensor<[i, k], f32>
    }
    ```

    A tree is *nested* if each step lists the loops around it, outermost first,
    as `tn.loops = #tn.indices[j, k]`. A step and its user are in the same loops
    as far as their lists agree from the start. The step's other loops close
    after it. The list of the last step is `slicing`, as is that of a step that
    runs for each row. Only a nested tree may slice an index that is picked.
  }];
  let arguments = (ins TN_IndexListAttr:$slicing);
  let results = (outs TN_Tensor:$result);
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat = [{
    `slicing` $slicing attr-dict `->` qualified(type($result)) $region
  }];
  let hasVerifier = 0;
  let hasRegionVerifier = 1;
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral loopsAttrName = "tn.loops";

    /// The loops around a step. Null unless its tree is nested.
    static IndexListAttr getLoopsOf(::mlir::Operation *step) {
      return step->getAttrOfType<IndexListAttr>(loopsAttrName);
    }
    bool isNested() { return getLoopsOf(&getBody()->front()) != nullptr; }
    FlatPlanAttr getFlatPlan() {
      return (*this)->getAttrOfType<FlatPlanAttr>(FlatPlanAttr::attrName);
    }
  }];
}

//===----------------------------------------------------------------------===//
// Slicing
//===----------------------------------------------------------------------===//

def TN_SliceLoopOp : TN_Op<"slice_loop", [
    ParentOneOf<["ProgramOp", "SliceLoopOp"]>, RecursiveMemoryEffects,
    SingleBlock]> {
  let summary = "A loop over the values of a sliced index";
  let description = [{
    Runs the body once for each value of the index, which is its argument. If
    the result has the index the yielded tensors are stacked along it, and
    otherwise they are summed.

    The innermost loop may be `per_row`. It then runs once for each of the
    executable's bitstrings, whatever the extent of its index, and each of them
    keeps a sum of its own. A loop around that one may have a `qubit`. Each of
    its trips then counts only for the rows whose bit there is the loop's value.

    These loops reach the program's result, and the runtime runs them: their
    slices are the unit of `--slices`, MPI and checkpoints.

    ```mlir
    %0 = tn.slice_loop over [j] -> !tn.tensor<[i], f32> {
    ^bb0(%j: index):
      %column = tn.select %a[%j]
          : (!tn.tensor<[i, j], f32>, index) -> !tn.tensor<[i], f32>
      tn.yield %column : !tn.tensor<[i], f32>
    }
    ```
  }];
  let arguments = (ins TN_IndexListAttr:$over, UnitAttr:$per_row,
    OptionalAttr<ConfinedAttr<I32Attr, [IntNonNegative]>>:$qubit);
  let results = (outs TN_Tensor:$result);
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat = [{
    (`per_row` $per_row^)? `over` $over (`qubit` $qubit^)? attr-dict `->`
    qualified(type($result)) $region
  }];
  let builders = [OpBuilder<(ins "::mlir::Type":$type,
      "::llvm::ArrayRef<IndexAttr>":$over, CArg<"bool", "false">:$perRow), [{
    build($_builder, $_state, type, over, perRow, /*qubit=*/nullptr);
  }]>];
  let useCustomPropertiesEncoding = 1;
  let hasRegionVerifier = 1;
  let extraClassDeclaration = [{
    IndexAttr getIndex() { return getOver()[0]; }
  }];
}

def TN_InnerLoopOp : TN_StoredOp<"inner_loop",
    (ins TN_IndexListAttr:$over, UnitAttr:$compensated), [
    ParentOneOf<["ProgramOp", "SliceLoopOp", "InnerLoopOp"]>,
    RecursiveMemoryEffects, SingleBlock]> {
  let summary = "A slice loop that closes before the result";
  let description = [{
    As `tn.slice_loop`, but all its trips belong to one slice of the program, and
    other ops go on with its result.

    If a loop ends in another and yields its result, they *close together*. Each
    slice then goes straight into the result of the outermost, which alone has
    storage. If that loop is `compensated`, the rounding errors of its sum are
    kept in a second tensor behind the first, and added back.

    ```mlir
    %0 = tn.inner_loop over [j] : !tn.tensor<[i], f32> {
    ^bb0(%j: index):
      %column = tn.select %a[%j]
          : (!tn.tensor<[i, j], f32>, index) -> !tn.tensor<[i], f32>
      tn.yield %column : !tn.tensor<[i], f32>
    }
    ```
  }];
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat =
    "(`compensated` $compensated^)? `over` $over" # sourceTail # " $region";
  let hasRegionVerifier = 1;
  let extraClassDeclaration = [{
    IndexAttr getIndex() { return getOver()[0]; }
    /// Whether it closes together with the loop around it.
    bool closesWithParent();
    /// This loop and those inside it that close with it, outermost first.
    ::std::vector<InnerLoopOp> getNest();
    /// What the last of those yields.
    ::mlir::Value getSlice();
    /// The indices of those loops that the result has, and those that it lacks.
    ::llvm::SmallVector<IndexAttr> getStackedIndices();
    ::llvm::SmallVector<IndexAttr> getSummedIndices();
  }];
}

def TN_SelectOp : TN_StoredOp<"select",
    (ins TN_Tensor:$source, Variadic<Index>:$positions),
    [ParentOneOf<["SliceLoopOp", "InnerLoopOp"]>]> {
  let summary = "One slice of a tensor";
  let description = [{
    Fixes the indices of the loops whose arguments are given. A slice that is one
    block of memory, and that only fused groups read, needs no offset. It is then
    a *view* of its source.
  }];
  let assemblyFormat = "$source `[` $positions `]`" # functionTail;
  let extraClassDeclaration = [{
    /// The `tn.slice_loop` whose argument `position` is, if it is one's.
    static SliceLoopOp getLoopOf(::mlir::Value position);
    /// The index of each position.
    ::llvm::SmallVector<IndexAttr> getFixedIndices();
    /// Whether it is one block of a computed tensor, worth copying as such.
    bool isBlock();
    bool canBeView();
    bool isView() { return !getOffset() && canBeView(); }
  }];
}

def TN_PickOp : TN_StoredOp<"pick", (ins
    TN_Tensor:$source, TN_IndexListAttr:$indices, DenseI32ArrayAttr:$qubits,
    DefaultValuedAttr<ConfinedAttr<I32Attr, [IntNonNegative, IntMaxValue<32>]>, "0">:$shared),
    [ParentOneOf<["ProgramOp", "SliceLoopOp"]>]> {
  let summary = "The part of a tensor that run-time bits select";
  let description = [{
    Fixes each of `indices` at the bitstring's value for the matching one of
    `qubits`. After a network or tree it makes the output sparse: a tensor with at
    most `shared` of these indices is computed once for all bitstrings, and any
    other once for each, without them.

    ```mlir
    %amplitude = tn.pick %state [a, b] qubits [0, 1] shared 1
        : (!tn.tensor<[a, b], complex<f32>>) -> !tn.tensor<[], complex<f32>>
    ```
  }];
  let assemblyFormat =
    "$source $indices `qubits` $qubits (`shared` $shared^)?" # functionTail;
  let extraClassDeclaration = [{
    /// The pick that is the only user of `tensor`, if there is one.
    static PickOp after(::mlir::Value tensor);
    /// Whether what it selects is one block of memory, worth copying as such.
    bool isBlock();
  }];
}

def TN_FuseOp : TN_StoredOp<"fuse", (ins
    Variadic<TN_Tensor>:$tensors, TN_IndexListAttr:$over,
    TN_IndexListAttr:$lanes, OptionalAttr<F64Attr>:$seconds), [
    IsolatedFromAbove,
    ParentOneOf<["ProgramOp", "SliceLoopOp", "InnerLoopOp", "FuseOp"]>,
    SingleBlock]> {
  let summary = "A group of contractions, done tile by tile";
  let description = [{
    Secondary slicing. The body runs once for each value of the indices in
    `over`, on the tiles of the operands that those values select. The yielded
    tiles are stacked along the indices that the result has, and summed over the
    others.

    The body is a chain of `tn.contract`, each taking the one before as its left
    operand, with `tn.pack` where layouts call for it. `lanes` are indices that
    live through the whole chain, and become the vector lanes. `seconds` is the
    machine model's time for one execution. A part of the chain may be a nested
    `tn.fuse` with no sum: a tile for a smaller cache, or a section (`-tn-fuse`).

    ```mlir
    %0 = tn.fuse %t, %g over [a] lanes [b]
        : (!tn.tensor<[a, b, c], f32>, !tn.tensor<[c, d], f32>)
        -> !tn.tensor<[a, b, d], f32> {
    ^bb0(%tile: !tn.tensor<[b, c], f32>, %gate: !tn.tensor<[c, d], f32>):
      %1 = tn.contract %tile, %gate
          : (!tn.tensor<[b, c], f32>, !tn.tensor<[c, d], f32>) -> !tn.tensor<[b, d], f32>
      tn.yield %1 : !tn.tensor<[b, d], f32>
    }
    ```
  }];
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat =
    "$tensors `over` $over `lanes` $lanes" # functionTail # " $region";
  let hasRegionVerifier = 1;
  let extraClassDeclaration = [{
    /// The indices of `over` that the result has, and those that it lacks.
    ::llvm::SmallVector<IndexAttr> getStackedIndices();
    ::llvm::SmallVector<IndexAttr> getSummedIndices();
    /// Whether the result can take the storage of the first operand, each tile
    /// overwriting the one that it was made from.
    bool canUpdateInPlace();
  }];
}

#endif // TNC_TN_OPS
