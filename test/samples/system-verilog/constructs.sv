// Designs with the same ports, between lines of dashes. Each is read on its own, and compared with Verilator.
// ----
package shapes;
  typedef enum logic [1:0] {ADD, SUBTRACT, SWAP, KEEP} operation;
  typedef struct packed {operation code; logic signed [5:0] small_part; logic [7:0] rest;} word;
  function automatic logic [7:0] twice(logic [7:0] value); return value << 1; endfunction
endpackage
module imported import shapes::*; (input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  word given;
  assign given = a;
  always_comb unique case (given.code)
    ADD: y = 16'(given.small_part) + b;
    SUBTRACT: y = {twice(given.rest), b[7:0]};
    SWAP: y = word'{code: KEEP, small_part: -6'sd3, rest: b[7:0]};
    KEEP: y = a;
  endcase
endmodule
// ----
package sizes;
  localparam int WIDTH = 5;
  typedef logic [WIDTH-1:0] number;
endpackage
module scoped(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  sizes::number sum;
  assign sum = a + b;
  assign y = sum + sizes::WIDTH + $bits(sum);
endmodule
// ----
module signed_members(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  struct packed {logic signed [3:0] high; logic [0:7] rising; logic signed [3:0] low;} parts;
  assign parts = a;
  assign y = b[0] ? parts.high * parts.low : b[1] ? parts.rising[b[4:2]] : parts.rising[1:3];
endmodule
// ----
module member_sign(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  struct packed {logic signed [7:0] high; logic signed [7:0] low;} parts;
  assign parts = a;
  assign y[7:0] = parts.high >>> 2;
  assign y[15:8] = parts.high < parts.low;
endmodule
// ----
module unions(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  typedef union packed {logic [15:0] whole; logic [3:0][3:0] nibbles;} view;
  view both;
  assign both.whole = a;
  assign y = {both.nibbles[b[1:0]], both.nibbles[2][b[3:2]], both.nibbles[1:0]};
endmodule
// ----
module packed_arrays(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  logic [0:3][3:0] rising;
  logic [2:1][1:0][4:1] deep;
  always_comb begin
    rising = a;
    rising[b[1:0]] = b[15:12];
    deep = rising;
    y = {rising[0], deep[2][b[2]], deep[1]};
  end
endmodule
// ----
module fills(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  logic [39:0] wide;
  assign wide = a[0] ? '1 : '0;
  assign y = {wide[39:36], a[3:0] == '1, b[2:0] + '1, 8'(signed'(b[3:0]))};
endmodule
// ----
module fill_receiver(input logic [7:0] mask, value, output logic [7:0] masked);
  assign masked = mask & value;
endmodule
module fill_on_port(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  logic [7:0] value, masked;
  assign value = a[7:0];
  fill_receiver receiver(.mask('1), .*);
  assign y = masked;
endmodule
// ----
module overlapping(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  always_comb begin
    y = 16'h5a5a;
    unique case (1'b1)
      a[0]: y[7:0] = b[7:0];
      a[1]: y[7:0] = ~b[15:8];
    endcase
    priority casez (a[3:2])
      2'b1?: y[11:8] = b[3:0];
      2'b?1: y[11:8] = b[7:4];
    endcase
    // Where the conditions of a unique if overlap, Verilator takes no branch.
    unique if (a[5:4] == 1) y[15:12] = 1; else if (a[5:4] == 2) y[15:12] = 2;
  end
endmodule
// ----
module sets(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  always_comb begin
    y = {a[3:0] inside {1, [4:6], 4'b11?0}, a[3:0] ==? 4'b1?0?, a[3:0] !=? 4'b??01};
    case (b[2:0]) inside
      [0:2]: y[5:4] = 1;
      3'b1?1: y[5:4] = 2;
      default: y[5:4] = 3;
    endcase
  end
endmodule
// ----
module streams(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  logic [15:0] bits, nibbles;
  assign bits = {<<{a}};
  assign nibbles = {<<4{b}};
  assign y = bits ^ nibbles;
endmodule
// ----
module jumps(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  function automatic int first_set(logic [15:0] bits);
    foreach (bits[place]) if (bits[place]) return place;
    return -1;
  endfunction
  always_comb begin
    y = 16'(first_set(a & b));
    for (int place = 0; place < 8; place++) begin
      if (a[place]) continue;
      if (b[place]) break;
      y += 256;
    end
  end
endmodule
// ----
module operators(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  byte small_value;
  int unsigned large_value;
  always_comb begin
    small_value = a[7:0];
    small_value >>>= 1;
    small_value -= b[3:0];
    small_value++;
    large_value = small_value;
    large_value ^= b;
    y = large_value[23:8];
  end
endmodule
// ----
module counting(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  assign y = {$onehot(a[2:0]), $onehot0(a[2:0]), 5'($countones(b)), 4'($clog2(17)), 5'($high(a))};
endmodule
// ----
module table_sum #(parameter type element = logic) (input element values [3], output element sum);
  assign sum = values[0] + values[1] - values[2];
endmodule
module arrays(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  localparam logic [7:0] PRIMES [4] = '{2, 3, 5, 7};
  logic [7:0] values [3];
  assign values = '{a[7:0], PRIMES[b[1:0]], a[15:8]};
  table_sum #(.element(logic [7:0])) adder(.values, .sum(y[7:0]));
  assign y[15:8] = values[1];
endmodule
// ----
interface channel #(parameter WIDTH = 1) (input logic clk);
  logic [WIDTH-1:0] data;
  logic valid;
  modport sink(input clk, data, valid);
endinterface
module collector(channel.sink link, output logic [15:0] total = 0);
  always_ff @(posedge link.clk) if (link.valid) total <= total + link.data;
endmodule
module interfaces(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  channel #(6) link(clk);
  assign link.data = a[5:0];
  assign link.valid = b[0];
  collector receiver(.link(link), .total(y));
endmodule
// ----
module states(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  typedef enum logic [2:0] {IDLE = 1, BUSY = 4, DONE} state;
  state now = BUSY;
  logic [3:0] history [1:3] = '{4'd1, 4'd2, 4'd3};
  always_ff @(posedge clk) begin
    now <= a[0] ? state'(b[0] ? DONE : IDLE) : now;
    if (a[2:1] != 0) history[a[2:1]] <= b[7:4];
    assert (now != 0) else $error("no state");
    if (now == 0) $fatal(1, "no state");
  end
  assign y = {now, history[b[9:8] == 0 ? 1 : b[9:8]], history[3]};
endmodule
// ----
module enumerations(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  enum logic signed [3:0] {LOW = -2, NEXT, HIGH = 5} level;
  always_comb case (a[1:0])
    0: level = LOW;
    1: level = NEXT;
    2, 3: level = HIGH;
  endcase
  assign y[7:0] = level;
  assign y[15:8] = LOW;
endmodule
// ----
module casts(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  assign y[7:0] = 5'(a[3:0] + b[3:0]) >> 1;
  assign y[15:8] = 3'($signed(a)) + $signed(b[1:0]);
endmodule
// ----
module loops(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  for (genvar place = 0; place < 4; place++) begin : lanes
    logic [3:0] held = 4'(place);
    always_ff @(posedge clk) begin
      automatic logic [3:0] next = a[4*place+:4];
      if (b[place]) next = next + held;
      held <= next;
    end
    assign y[4*place+:4] = held;
  end
endmodule
// ----
module struct_memory(input logic clk, input logic [15:0] a, b, output logic [15:0] y);
  typedef struct packed {logic [3:0] tag; logic [7:0] data;} entry;
  entry entries [4];
  initial for (int place = 0; place < 4; place++) entries[place] = 12'(place * 300);
  always_ff @(posedge clk) if (a[15]) entries[a[1:0]].tag <= b[3:0]; else entries[a[1:0]].data <= b[7:0];
  assign y = entries[a[3:2]];
endmodule
