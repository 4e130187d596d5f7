//===- TNInterfaces.td - Interfaces of the tn dialect ------*- tablegen -*-===//

#ifndef TNC_TN_INTERFACES
#define TNC_TN_INTERFACES

include "mlir/IR/OpBase.td"

def TN_StoredOpInterface : OpInterface<"StoredOp"> {
  let cppNamespace = "::mlir::tn";
  let description = [{
    An op whose result needs storage. Once memory is planned it carries, as
    `at <bytes>`, an offset in the arena or, inside `tn.fuse`, in the scratch
    space of a thread.
  }];
  let methods = [
    InterfaceMethod<"The planned offset.",
      "::std::optional<uint64_t>", "getOffset">,
    InterfaceMethod<"Sets the planned offset.",
      "void", "setOffset", (ins "::std::optional<uint64_t>":$offset)>
  ];
}

#endif // TNC_TN_INTERFACES
