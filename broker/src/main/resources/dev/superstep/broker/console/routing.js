export function followRoute() {}
