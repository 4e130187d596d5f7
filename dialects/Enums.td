//===- Enums.td - Enums that the IR shares with tnc --------*- tablegen -*-===//
//
// They are in namespace `tnc`, since code without MLIR uses them too.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_ENUMS
#define TNC_ENUMS

include "mlir/IR/EnumAttr.td"

// The cases are numbered in order, and spelt in lower case in the IR.
class TN_Enum<string name, string summary, list<string> symbols>
    : I32Enum<name, summary, !foreach(i, !range(symbols),
        I32EnumCase<symbols[i], i, !tolower(symbols[i])>)> {
  let cppNamespace = "::tnc";
}

def TN_Stage : TN_Enum<"Stage", "the last stage that a program went through",
    ["Import", "Simplify", "Tree", "Slices", "Plan", "Loops", "Fuse", "Layout",
     "Memory", "EmitC"]>;

def TN_ProcessorKind : TN_Enum<"ProcessorKind", "a kind of processor",
    ["Cpu", "Sunway"]>;

// These four are numbered as their namesakes in the runtime.
def TN_QueryKind : TN_Enum<"QueryKind", "what an executable makes of its programs",
    ["Values", "Xeb", "Expectation", "Samples", "Frugal"]>;

def TN_Readout : TN_Enum<"Readout", "what the user's bitstrings are values of",
    ["Qubits", "Bits", "Marginal", "Probability"]>;

def TN_BitZero : TN_Enum<"BitZero", "where bit 0 stands in the user's bitstrings",
    ["Unstated", "Left", "Right"]>;

def TN_MoveKind : TN_Enum<"MoveKind", "a way of changing the bits of samples",
    ["Flip", "Redraw", "Sweep", "Start", "Descend"]>;

#endif // TNC_ENUMS
