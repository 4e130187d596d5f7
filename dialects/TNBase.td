//===- TNBase.td - The tn dialect, its attributes and types -*- tablegen -*-===//

#ifndef TNC_TN_BASE
#define TNC_TN_BASE

include "Enums.td"
include "mlir/IR/AttrTypeBase.td"
include "mlir/IR/OpBase.td"

def TN_Dialect : Dialect {
  let name = "tn";
  let cppNamespace = "::mlir::tn";
  let summary = "Exact contraction of tensor networks";
  let description = [{
    Networks, contraction trees, slice loops and fused regions over tensors
    whose indices have names. `Rationale.md` says why it looks as it does.
  }];
  let hasOperationAttrVerify = 1;
  let useDefaultAttributePrinterParser = 1;
  let useDefaultTypePrinterParser = 1;
  let extraClassDeclaration = [{
  private:
    void registerAttributes();
    void registerTypes();
  }];
}

class TN_Attr<string name, string attrMnemonic> : AttrDef<TN_Dialect, name> {
  let mnemonic = attrMnemonic;
}

// An attribute of named fields, whose default is given as the builder's arguments.
class TN_Struct<string name, string attrMnemonic> : TN_Attr<name, attrMnemonic> {
  let assemblyFormat = "`<` struct(params) `>`";
  let constBuilderCall = "::mlir::tn::" # name # "Attr::get($_builder.getContext(), $0)";
}

def TN_IndexAttr : TN_Attr<"Index", "index"> {
  let summary = "A named index";
  let description = [{
    Written `name:extent`, or `name` alone for an extent of 2. A name that is
    not an identifier is quoted. Within a program a name has one extent.
  }];
  let parameters = (ins "::mlir::StringAttr":$name, "int64_t":$extent);
  let hasCustomAssemblyFormat = 1;
  let genVerifyDecl = 1;
}

def TN_IndexListAttr
    : ArrayOfAttr<TN_Dialect, "IndexList", "indices", "::mlir::tn::IndexAttr"> {
  let summary = "A list of distinct indices";
  let assemblyFormat = ?;
  let hasCustomAssemblyFormat = 1;
  let genVerifyDecl = 1;
}

def TN_MachineAttr : TN_Struct<"Machine", "machine"> {
  let summary = "The numbers that describe a target";
  let description = [{
    Sizes are in bytes. `core_flops` is the single-precision peak of one core,
    `cache_bandwidth` the bytes a second between one core and its outer cache,
    and `memory_bandwidth` those between all cores and memory.
  }];
  let parameters = (ins
    "unsigned":$cores, "unsigned":$vector_bytes, "unsigned":$vector_registers,
    "uint64_t":$inner_cache, "uint64_t":$outer_cache, "uint64_t":$core_flops,
    "uint64_t":$cache_bandwidth, "uint64_t":$memory_bandwidth);
  let builders = [AttrBuilder<(ins "const ::tnc::Machine &":$machine)>];
  let genVerifyDecl = 1;
  let extraClassDeclaration = [{
    ::tnc::Machine getValue() const;
  }];
}

def TN_DiskAttr : TN_Struct<"Disk", "disk"> {
  let summary = "Scratch space for tensors that exceed memory";
  let description = [{
    At most `bytes` in `folder`, which moves `bandwidth` bytes a second.
  }];
  let parameters = (ins "::mlir::StringAttr":$folder, "uint64_t":$bytes,
                        "uint64_t":$bandwidth);
}

def TN_ProcessorAttr : TN_Struct<"Processor", "processor"> {
  let summary = "The processor to compile for";
  let description = [{
    It decides the late passes, the lowering and the cost of a program. A rank
    of a `sunway` has `core_groups`.
  }];
  let parameters = (ins EnumParameter<TN_ProcessorKind>:$kind,
                        DefaultValuedParameter<"unsigned", "1">:$core_groups);
  let genVerifyDecl = 1;
}

def TN_BoundsAttr : TN_Struct<"Bounds", "bounds"> {
  let summary = "What a plan must meet";
  let description = [{
    No tensor of a slice has more than 2^`width` elements, the executable takes
    at most `memory` bytes, and there are `min_slices` slices if the indices
    allow it. A search pass that is given bounds as options follows those instead.
  }];
  let parameters = (ins
    OptionalParameter<"std::optional<unsigned>">:$width,
    OptionalParameter<"std::optional<uint64_t>">:$memory,
    DefaultValuedParameter<"uint64_t", "1">:$min_slices);
}

def TN_DemandAttr : TN_Struct<"Demand", "demand"> {
  let summary = "What a query asks of one of its programs";
  let description = [{
    `rows` is the number of bitstrings or sets of parameters to plan for. With
    `whole_output`, only summed indices are sliced. `reserved_bytes` is the
    memory that the executable takes for its query and its other programs.
  }];
  let parameters = (ins
    DefaultValuedParameter<"int64_t", "1">:$rows,
    DefaultValuedParameter<"bool", "false">:$whole_output,
    DefaultValuedParameter<"int64_t", "0">:$reserved_bytes);
  let genVerifyDecl = 1;
}

// The short form of an array would keep only seven digits.
def TN_RealsParameter : OptionalParameter<"::mlir::DenseF64ArrayAttr"> {
  let printer = "$_printer.printAttribute($_self)";
  let parser = "parseWholeAttribute<::mlir::DenseF64ArrayAttr>($_parser)";
}

def TN_EstimateAttr : TN_Struct<"Estimate", "estimate"> {
  let summary = "The costs of a plan whose tree has become loops";
  let description = [{
    Costs count multiply-adds: `cost` as if slices shared no work, and
    `executed_cost` as often as each step runs. `stage_costs` has those directly
    inside each level of the loop nest. `tensor_bytes` is the most that the
    intermediate tensors take at once.
  }];
  defvar real = OptionalParameter<"::mlir::FloatAttr">;
  let parameters = (ins real:$cost, real:$unsliced_cost, real:$executed_cost,
    real:$width, real:$slices, real:$tensor_bytes,
    TN_RealsParameter:$stage_costs);
}

def TN_ArenaAttr : TN_Struct<"Arena", "arena"> {
  let summary = "Where the storage of a program's tensors lies";
  let description = [{
    From `disk_offset` on, the arena continues in a file. With
    `threads_over_slices`, each thread has an arena and takes whole slices.
  }];
  let parameters = (ins
    OptionalParameter<"std::optional<uint64_t>">:$disk_offset,
    DefaultValuedParameter<"bool", "false">:$threads_over_slices);
}

def TN_FlatPlanAttr : TN_Struct<"FlatPlan", "flat"> {
  let summary = "A plan for tools whose loops all reach the root";
  let description = [{
    The attribute `tn.flat` of a nested `tn.tree`: what to export in its place.
    `steps` has two operands for each step. The leaves are numbered from 0 in the
    order of their definitions, and each step defines the next number.
  }];
  let parameters = (ins "::mlir::DenseI32ArrayAttr":$steps,
                        "::mlir::tn::IndexListAttr":$slicing);
  let genVerifyDecl = 1;
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral attrName = "tn.flat";
  }];
}

def TN_GradientAttr : TN_Struct<"Gradient", "gradient"> {
  let summary = "The derivatives that are asked of a program";
  let description = [{
    Those by all its `parameters`, and by the `inputs` at these positions, or
    else by all. The forward tensors that are kept for the backward pass take at
    most `kept_bytes`, if that is given and can be met.

    `-tn-differentiate` sets `derived`, and replaces `kept_bytes` by what it took.
  }];
  let parameters = (ins
    OptionalParameter<"::mlir::DenseI32ArrayAttr">:$inputs,
    OptionalParameter<"std::optional<uint64_t>">:$kept_bytes,
    DefaultValuedParameter<"bool", "false">:$derived);
}

def TN_BlockAttr : TN_Struct<"RegisterBlock", "block"> {
  let summary = "The results that a kernel keeps in registers";
  let description = [{
    The attribute `tn.block` of a `tn.contract` in a fused group. The block has
    `rows` by `columns` vectors. Its rows are the innermost indices that only the
    left operand has, and its columns the same of the right one.
  }];
  let parameters = (ins "int64_t":$rows, "int64_t":$columns);
  let genVerifyDecl = 1;
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral attrName = "tn.block";
    static constexpr int64_t maxRows = 8;
    /// Every column needs a general register for its offset.
    static constexpr int64_t maxColumns = 7;
  }];
}

def TN_TrafficAttr : TN_Struct<"CacheTraffic", "traffic"> {
  let summary = "How a fused group treats the caches";
  let description = [{
    The attribute `tn.traffic` of an outermost `tn.fuse`. `prefetch` numbers up
    to two operands whose next tile is fetched during the work on this one. With
    `stream`, whole vectors of the result are stored past the caches.
  }];
  let parameters = (ins "::mlir::DenseI32ArrayAttr":$prefetch, "bool":$stream);
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral attrName = "tn.traffic";
    static constexpr size_t maxPrefetched = 2;
  }];
}

def TN_MoveAttr : TN_Struct<"Move", "move"> {
  let summary = "One step in the drawing of samples";
  let description = [{
    Samples start as zeros, and go through the `moves` of their query in order.
    `program` is a position in the module.

    | `kind` | What it does to each sample |
    |---|---|
    | `flip` | Flips `qubits` if all of `reads` are 1. A read of -1 - q asks for qubit q to be 0 |
    | `redraw` | Draws the open qubits of the program, given the sample's other bits |
    | `sweep` | Draws them together with `qubits`, by running the program for every value of those |
    | `start` | Draws `qubits`, which are the first axes of the program's result. The part of the result that they select is carried on |
    | `descend` | The same, where the program's input is what was carried. Its bitstring ends in the sample's bits at `reads` |

    ```mlir
    #tn.move<kind = descend, program = 1, qubits = [4, 5], reads = [3]>
    ```
  }];
  let parameters = (ins
    EnumParameter<TN_MoveKind>:$kind,
    DefaultValuedParameter<"unsigned", "0">:$program,
    OptionalParameter<"::mlir::DenseI64ArrayAttr">:$qubits,
    OptionalParameter<"::mlir::DenseI64ArrayAttr">:$reads);
  let extraClassDeclaration = [{
    ::llvm::ArrayRef<int64_t> getQubitList() const {
      return getQubits() ? getQubits().asArrayRef() : ::llvm::ArrayRef<int64_t>();
    }
    ::llvm::ArrayRef<int64_t> getReadList() const {
      return getReads() ? getReads().asArrayRef() : ::llvm::ArrayRef<int64_t>();
    }
    bool isDescent() const { return getKind() >= ::tnc::MoveKind::Start; }
  }];
}

def TN_QueryAttr : TN_Struct<"Query", "query"> {
  let summary = "What an executable makes of the programs of a module";
  let description = [{
    The module's attribute `tn.query`. Without it, a module has one program,
    whose `values` are the answer. `xeb` is the linear cross-entropy of that
    program's amplitudes, and `frugal` is rejection sampling from them. An
    `expectation` is the real part of the sum of any number of programs. For
    `samples`, each program in turn draws its open qubits anew, unless `moves`
    is an array of `#tn.move`.

    `bitstrings`, a line each, `samples` and `seed` are the executable's
    defaults. `fidelity` is the share of the slices that it sums. `counts` says
    how often each of the bitstrings was measured, and `bit0` from which end
    they are written. Samples are `exact` if the closed qubits can have no other
    values than their defaults.

    `classical_bits` has the qubit that the circuit measures into each bit, or
    -1. If all are -1, the places of a bitstring are qubits. The `readout`
    says what a program's bitstring and result stand for:

    | `readout` | Bitstring | Result |
    |---|---|---|
    | `qubits` | The circuit's qubits | Amplitudes |
    | `bits` | Its classical bits | Amplitudes |
    | `marginal` | Those, then qubits to sum over | Amplitudes with arbitrary phases |
    | `probability` | Its classical bits | Their probability |

    ```mlir
    module attributes {tn.query = #tn.query<kind = samples, samples = 100>} {}
    ```
  }];
  let parameters = (ins
    EnumParameter<TN_QueryKind>:$kind,
    OptionalParameter<"::mlir::StringAttr">:$bitstrings,
    DefaultValuedParameter<"uint64_t", "0">:$samples,
    DefaultValuedParameter<"uint64_t", "0">:$seed,
    OptionalParameter<"::mlir::FloatAttr">:$fidelity,
    OptionalParameter<"::mlir::DenseI64ArrayAttr">:$counts,
    OptionalParameter<"::mlir::DenseI64ArrayAttr">:$classical_bits,
    DefaultValuedParameter<"::tnc::Readout", "::tnc::Readout::Qubits">:$readout,
    DefaultValuedParameter<"::tnc::BitZero", "::tnc::BitZero::Unstated">:$bit0,
    DefaultValuedParameter<"bool", "false">:$exact,
    OptionalParameter<"::mlir::ArrayAttr">:$moves);
  let builders = [
    AttrBuilder<(ins "QueryKind":$kind, "::mlir::StringAttr":$bitstrings,
                     "uint64_t":$samples, "uint64_t":$seed,
                     "::mlir::FloatAttr":$fidelity), [{
      return $_get($_ctxt, kind, bitstrings, samples, seed, fidelity,
                   ::mlir::DenseI64ArrayAttr(), ::mlir::DenseI64ArrayAttr(),
                   ::tnc::Readout::Qubits, ::tnc::BitZero::Unstated, false,
                   ::mlir::ArrayAttr());
    }]>];
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral attrName = "tn.query";

    /// The query of `module`, which asks for values if it has none.
    static QueryAttr lookUp(::mlir::Operation *module);
    double getShareOfSlices() const {
      return getFidelity() ? getFidelity().getValueAsDouble() : 1;
    }
  }];
}

def TN_StageAttr : EnumAttr<TN_Dialect, TN_Stage, "stage"> {
  let cppNamespace = "::mlir::tn";
}

def TN_Wide : TypeDef<TN_Dialect, "Wide"> {
  let mnemonic = "wide";
  let summary = "a number with an exponent of its own";
  let description = [{
    An element that is never out of range: a `significand`, which is `f64` or
    `complex<f64>`, times any power of two. Each of its real numbers takes 16
    bytes. Only scalar code computes with it, so it cannot be fused.

    ```mlir
    !tn.tensor<[a, b], !tn.wide<f64>>
    ```
  }];
  let parameters = (ins "::mlir::Type":$significand);
  let assemblyFormat = "`<` $significand `>`";
  let genVerifyDecl = 1;
}

def TN_Tensor : TypeDef<TN_Dialect, "NamedTensor"> {
  let mnemonic = "tensor";
  let summary = "a tensor with named indices";
  let description = [{
    The names say what a tensor means, and their order how it is stored:
    densely, in row-major order. Indices after a `|` are its *lanes*, which
    share a vector register. A complex tensor stores the real parts of all
    lanes, then their imaginary parts; without lanes that is the usual
    interleaved form.

    ```mlir
    !tn.tensor<[], f64>
    !tn.tensor<[a, b:3], complex<f32>>
    !tn.tensor<[a, b | c, d], complex<f32>>
    ```

    An index may repeat only where `tn.reduce` takes the diagonal.
  }];
  let parameters = (ins
    ArrayRefParameter<"::mlir::tn::IndexAttr">:$indices,
    "unsigned":$laneCount,
    "::mlir::Type":$elementType);
  let hasCustomAssemblyFormat = 1;
  let genVerifyDecl = 1;
  let extraClassDeclaration = [{
    /// A tensor of the same element type, stored as `[outer | lanes]`.
    NamedTensorType withIndices(::llvm::ArrayRef<IndexAttr> outer,
                                ::llvm::ArrayRef<IndexAttr> lanes = {}) const;
    /// What is left when the indices in `fixed` each take one value.
    NamedTensorType without(::llvm::ArrayRef<IndexAttr> fixed) const;

    ::llvm::ArrayRef<IndexAttr> getLanes() const {
      return getIndices().take_back(getLaneCount());
    }
    bool contains(IndexAttr index) const {
      return ::llvm::is_contained(getIndices(), index);
    }

    /// Whether each `tile` of this tensor lies in one piece, as if on its own.
    bool hasContiguous(NamedTensorType tile) const {
      return getIndices().take_back(tile.getIndices().size()) == tile.getIndices() &&
             getLanes() == tile.getLanes();
    }

    /// The bytes in each piece of a tile, when the indices in `over` are fixed.
    double getRunBytes(::llvm::ArrayRef<IndexAttr> over) const;

    ::tnc::ScalarType getScalarType() const;
    /// The real numbers in an element.
    unsigned getParts() const { return ::tnc::isComplex(getScalarType()) ? 2 : 1; }
    unsigned getRealBytes() const { return ::tnc::getRealBytes(getScalarType()); }
    bool isWide() const { return ::llvm::isa<WideType>(getElementType()); }
    unsigned getElementBytes() const { return getParts() * getRealBytes(); }
    /// Floating-point, because tensors can be of any size before slicing.
    double getNumElements() const;
    double getNumBytes() const { return getNumElements() * getElementBytes(); }

    /// The reals between neighbours along `index`: 0 if it is absent, and the
    /// diagonal's stride if it repeats.
    int64_t getStride(IndexAttr index) const;
    /// The reals from an element's real part to its imaginary part.
    int64_t getImaginaryStride() const;
  }];
}

#endif // TNC_TN_BASE
