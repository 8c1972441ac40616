// A 32 x 32 unsigned Wallace-tree multiplier in two stages. The product appears three clock edges after its operands.
module multiplier (input clk, input [31:0] a, b, output reg [63:0] product);
  reg [31:0] a_held, b_held;
  reg [63:0] sums_held, carries_held;
  wire [32*64-1:0] partial_products;
  wire [63:0] sums, carries, total;

  genvar i;
  generate
    for (i = 0; i < 32; i = i + 1) begin : partial
      assign partial_products[64*i +: 64] = {32'b0, a_held & {32{b_held[i]}}} << i;
    end
  endgenerate
  carry_save_tree #(64, 32) tree (partial_products, sums, carries);
  prefix_adder #(64) adder (sums_held, carries_held, total);

  always @(posedge clk) begin
    {a_held, b_held} <= {a, b};
    {sums_held, carries_held} <= {sums, carries};
    product <= total;
  end
endmodule

`include "adders.vh"
