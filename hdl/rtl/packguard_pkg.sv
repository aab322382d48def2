// What tells the three families apart, and what the front end tells the core.

package packguard_pkg;

  // A design uses the constants of its own family only.
  // verilator lint_off UNUSEDPARAM

  // A dip below VOC that is shorter than tRESET does not restart tOC.
  localparam int DipFilter = 1 << 0;
  // Discharge current releases overcharge as soon as all cells are below VOC.
  localparam int ReleaseOnDischarge = 1 << 1;
  // VM is compared with VCHG_RM. This brings charge over-current, the release of over-discharge
  // by a charger, and a sleep that lasts as long as over-discharge and holds CO off.
  localparam int ChargerDetection = 1 << 2;
  // A lock keeps DO off until the load has gone. Without one, the latches wait for that themselves.
  localparam int LoadLock = 1 << 3;
  localparam int LockedAtPowerUp = 1 << 4;
  // Charge over-current and the discharge temperatures turn both FETs off.
  localparam int BothFetsOff = 1 << 5;
  // A cell below VLV stops charging.
  localparam int LowVoltage = 1 << 6;
  // Low voltage also has the effects of an open wire: DO off, load lock, no balancing.
  localparam int LowVoltageAsOpenWire = 1 << 7;
  // The control pins are debounced, and disabling DO stands in for removing the load.
  localparam int ElectronicLock = 1 << 8;
  // CO is on between V0V and the lowest rated supply.
  localparam int ZeroVoltCharging = 1 << 9;

  localparam int Cw1073 = DipFilter | ZeroVoltCharging;
  localparam int Cw1104 = ReleaseOnDischarge | ChargerDetection | LoadLock | LockedAtPowerUp |
                          LowVoltage | LowVoltageAsOpenWire | ElectronicLock;
  localparam int Cw1274 = DipFilter | ChargerDetection | LoadLock | BothFetsOff | LowVoltage;

  // The widths of the types below. In a parameter, Icarus 11 takes $bits of a struct to be 0.
  localparam int SenseWidth = 25;
  localparam int VmWidth = 3;

  // verilator lint_on UNUSEDPARAM

endpackage

// The types are outside the package: Icarus 11 cannot name a package's type in a port list, and
// Yosys cannot import one there.

// Comparisons are strict, so "none above" and "all below" differ and each has its own bit.
typedef struct packed {
  logic powered;
  logic above_v0v;
  logic any_above_voc;
  logic all_below_voc;
  logic all_below_vocr;
  logic any_below_vod;
  logic all_above_vod;
  logic all_above_vodr;
  logic any_below_vlv;
  logic all_above_vlv;
  logic any_below_vow;
  logic any_below_vbal;
  logic cs_above_vec1;
  logic cs_above_vec2;
  logic cs_above_vshr;
  logic cs_above_vdch;
  logic cs_below_vcoc;
  logic charge_hot;
  logic charge_hot_over;
  logic charge_cold;
  logic charge_cold_over;
  logic discharge_hot;
  logic discharge_hot_over;
  logic discharge_cold;
  logic discharge_cold_over;
} packguard_sense_t;

// Apart from packguard_sense_t, because in a cascade it comes from the chip below.
typedef struct packed {
  logic charger_present;
  logic charger_gone;
  logic below_vld;
} packguard_vm_t;
