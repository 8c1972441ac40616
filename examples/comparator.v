// Compares two unsigned 128-bit numbers with a balanced tree.
module comparator (input [127:0] a, input [127:0] b, output less, output equal, output greater);
  // Node n joins nodes 2n and 2n + 1, the more significant; bit i is node 128 + i.
  wire [255:1] above, at_least;
  assign above[255:128] = a & ~b;
  assign at_least[255:128] = a | ~b;

  genvar n;
  generate
    for (n = 1; n < 128; n = n + 1) begin : tree
      assign above[n] = above[2 * n + 1] | at_least[2 * n + 1] & above[2 * n];
      assign at_least[n] = above[2 * n + 1] | at_least[2 * n + 1] & at_least[2 * n];
    end
  endgenerate

  assign greater = above[1];
  assign less = !at_least[1];
  assign equal = at_least[1] & !above[1];
endmodule
