// The adders that filter.v and multiplier.v are built from.

// Reduces ROWS numbers to two with the same sum. The rows form a queue: each 3:2 counter takes three and appends two.
module carry_save_tree #(parameter WIDTH = 8, ROWS = 3) (input [ROWS*WIDTH-1:0] rows, output [WIDTH-1:0] sums, carries);
  wire [WIDTH-1:0] row [0:3*ROWS-5];
  genvar i;
  generate
    for (i = 0; i < ROWS; i = i + 1) begin : given
      assign row[i] = rows[i*WIDTH +: WIDTH];
    end
    for (i = 0; i < ROWS - 2; i = i + 1) begin : counter
      wire [WIDTH-1:0] x = row[3*i], y = row[3*i+1], z = row[3*i+2];
      assign row[ROWS+2*i] = x ^ y ^ z;
      assign row[ROWS+2*i+1] = (x & y | z & (x | y)) << 1;
    end
  endgenerate
  assign sums = row[3*ROWS-6];
  assign carries = row[3*ROWS-5];
endmodule

// A Sklansky adder: at each level, the upper half of every block takes in the carry of its lower half.
module prefix_adder #(parameter WIDTH = 8) (input [WIDTH-1:0] x, y, output [WIDTH-1:0] sum);
  reg [WIDTH-1:0] generates, propagates;
  integer half, i;
  always @* begin
    generates = x & y;
    propagates = x | y;
    for (half = 1; half < WIDTH; half = 2 * half)
      for (i = 0; i < WIDTH; i = i + 1)
        if (i & half) begin
          generates[i] = generates[i] | propagates[i] & generates[i - i % half - 1];
          propagates[i] = propagates[i] & propagates[i - i % half - 1];
        end
  end
  assign sum = x ^ y ^ (generates << 1);
endmodule
