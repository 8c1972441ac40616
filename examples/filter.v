// A 4-tap FIR filter on unsigned 16-bit samples, in two stages. A sample first counts in the result three clock edges later.
// While `load` is high, coefficients shift in, the one for the oldest sample first.
module filter (input clk, load, input [15:0] coefficient, sample, output reg [33:0] result);
  reg [4*16-1:0] samples, coefficients;
  reg [33:0] sums_held, carries_held;
  wire [64*34-1:0] partial_products;
  wire [33:0] sums, carries, total;

  // Rows of the same weight are neighbours, which keeps the first counters narrow.
  genvar i, tap;
  generate
    for (i = 0; i < 16; i = i + 1) begin : weight
      for (tap = 0; tap < 4; tap = tap + 1) begin : partial
        assign partial_products[34*(4*i+tap) +: 34] = {18'b0, samples[16*tap +: 16] & {16{coefficients[16*tap+i]}}} << i;
      end
    end
  endgenerate
  carry_save_tree #(34, 64) tree (partial_products, sums, carries);
  prefix_adder #(34) adder (sums_held, carries_held, total);

  always @(posedge clk) begin
    samples <= {samples[47:0], sample};
    if (load) coefficients <= {coefficients[47:0], coefficient};
    {sums_held, carries_held} <= {sums, carries};
    result <= total;
  end
endmodule

`include "adders.vh"
