export function importSite(_args: string[]): void {}
