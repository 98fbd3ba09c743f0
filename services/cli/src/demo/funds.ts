export const demoFunds = (_today: string): unknown[] => [];
