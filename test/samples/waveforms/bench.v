// The VCD beside this file was written by Verilator, with `--binary --trace -Wno-fatal`.
module unit (input tick, input rst_n, input [5:2] a, input [0:2] b, output reg [3:0] y);
  always @(posedge tick) begin
    y <= rst_n ? y + a + b : 0;
    $display("took %b%b%b%b%b%b%b%b", rst_n, a[2], a[3], a[4], a[5], b[0], b[1], b[2]);
  end
endmodule
module bench;
  reg clock = 0, run = 0;
  reg [3:0] first = 0;
  reg [2:0] second = 0;
  real level = 0.5;
  wire [3:0] total;
  unit dut (clock, run, first, second, total);
  always #5 clock = !clock;
  always @(posedge clock) first <= first * 5 + 3;
  always @(negedge clock) begin second <= second + first[2:0]; level <= level * 1.5; end
  initial begin $dumpfile("wave.vcd"); $dumpvars; #22 run = 1; #400 $finish; end
endmodule
