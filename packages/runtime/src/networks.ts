import { BlockList, isIP } from 'node:net';

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Whether the text is an IP address, or a range such as 10.0.0.0/8. */
export function isNetwork(text: string): boolean {
  const [, address = '', bits = 0] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  return isIP(address) > 0 && Number(bits) <= (isIP(address) === 6 ? 128 : 32);
}

/** `network` is one that `isNetwork` accepts. A host's name is in none. */
export function isInNetwork(address: string, network: string): boolean {
  const [base = '', bits] = network.split('/');
  const list = new BlockList();
  if (bits) list.addSubnet(base, Number(bits), familyOf(base));
  else list.addAddress(base, familyOf(base));
  return isIP(address) > 0 && list.check(address, familyOf(address));
}

export const splitList = (list: string): string[] => list.split(/[,\s]+/).filter(Boolean);

/** `URL` alone takes smtp:/user:password@ for a path, and supplies the slash that https:/host lacks. */
export const namesHost = (url: string): boolean =>
  /^\s*[a-z][\w+.-]*:\/\/[^/]/i.test(url) && URL.canParse(url) && new URL(url).hostname !== '';
