// An adder of any width, with carry in and carry out. -G WIDTH=32 sets the width.
module wide_adder #(parameter WIDTH = 16) (
  input [WIDTH-1:0] a, input [WIDTH-1:0] b, input carry_in, output [WIDTH-1:0] sum, output carry_out
);
  assign {carry_out, sum} = a + b + carry_in;
endmodule
