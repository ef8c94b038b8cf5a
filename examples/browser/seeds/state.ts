export interface Sack {
  readonly id: number;
  readonly name: string;
  readonly kilograms: number;
}

export interface SeedsState {
  readonly sacks: readonly Sack[];
  /** The sack whose removal waits for an answer. */
  readonly asking?: Sack;
  /** The result of the last question. */
  readonly outcome?: string;
}

export type SeedsAction =
  | { type: "seeds/asked" | "seeds/removed" | "seeds/kept"; sack: Sack }
  | { type: "seeds/confirmed" | "seeds/declined" };

export const state: SeedsState = {
  sacks: [
    { id: 1, name: "Moon barley", kilograms: 120 },
    { id: 2, name: "Dragon oats", kilograms: 45 },
    { id: 3, name: "Riddle rye", kilograms: 80 },
    { id: 4, name: "Goblin spelt", kilograms: 25 },
  ],
};

export function reducer({ sacks }: SeedsState, action: SeedsAction): SeedsState | undefined {
  switch (action.type) {
    case "seeds/asked":
      return { sacks, asking: action.sack };
    case "seeds/kept":
      return { sacks, outcome: `Kept ${action.sack.name}.` };
    case "seeds/removed":
      return {
        sacks: sacks.filter((sack) => sack.id !== action.sack.id),
        outcome: `Removed ${action.sack.name}.`,
      };
  }
}
