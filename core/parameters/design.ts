export type ParameterValue = number | string;

export interface MemberDesign {
  member: number;
  values: Record<string, ParameterValue>;
  /** Files for the member's folder, by their name there. Their paths are relative to the study's folder. */
  files: Record<string, string>;
}

/** The members to simulate, rising by number, and what sets each apart. */
export interface Design {
  members: MemberDesign[];
}
