// A state machine: a crossing's lights stay green until someone presses the button.
module traffic (input clk, input reset, input button, input timeout, output green, output amber, output red, output walk);
  localparam GO = 3'b001, SLOW = 3'b010, STOP = 3'b100;
  reg [2:0] state = GO;
  reg waiting = 0;

  always @(posedge clk)
    if (reset) begin
      state <= GO;
      waiting <= 0;
    end else begin
      waiting <= state != STOP && (waiting || button);
      case (state)
        GO: if (waiting && timeout) state <= SLOW;
        SLOW: if (timeout) state <= STOP;
        default: if (timeout) state <= GO;
      endcase
    end

  assign {red, amber, green} = state;
  assign walk = red & !timeout;
endmodule
