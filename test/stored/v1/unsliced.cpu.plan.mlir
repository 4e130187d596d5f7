module {
  tn.program version 1 stage plan attributes {machine = #tn.machine<cores = 2, vector_bytes = 32, vector_registers = 16, inner_cache = 32768, outer_cache = 524288, core_flops = 75000000000, cache_bandwidth = 50000000000, memory_bandwidth = 14000000000>, memory_bound = 1073741824 : i64} {
    %0 = tn.input 0 : !tn.tensor<[a:24, b:160], f64>
    %1 = tn.input 1 : !tn.tensor<[b:160, c:192], f64>
    %2 = tn.input 2 : !tn.tensor<[c:192, d:120], f64>
    %3 = tn.input 3 : !tn.tensor<[d:120, e:20], f64>
    %4 = tn.tree slicing [] -> !tn.tensor<[a:24, e:20], f64> {
      %5 = tn.contract %3, %2 : (!tn.tensor<[d:120, e:20], f64>, !tn.tensor<[c:192, d:120], f64>) -> !tn.tensor<[c:192, e:20], f64>
      %6 = tn.contract %5, %1 : (!tn.tensor<[c:192, e:20], f64>, !tn.tensor<[b:160, c:192], f64>) -> !tn.tensor<[b:160, e:20], f64>
      %7 = tn.contract %0, %6 : (!tn.tensor<[a:24, b:160], f64>, !tn.tensor<[b:160, e:20], f64>) -> !tn.tensor<[a:24, e:20], f64>
      tn.yield %7 : !tn.tensor<[a:24, e:20], f64>
    }
    tn.result %4 : !tn.tensor<[a:24, e:20], f64>
  }
}
