import { expect, test } from 'vitest';
import { formatConnectionUrl, parseConnectionUrl } from './connection';

const parse = (url) => parseConnectionUrl(url, 'KINDLING_DB_X');

test('a URL is encrypted and verified unless it is for this computer or says otherwise', () => {
  expect(parse('postgres://ann:p%2Fw@db.example/sales')).toEqual({
    kind: 'postgresql',
    host: 'db.example',
    port: 5432,
    database: 'sales',
    user: 'ann',
    password: 'p/w',
    tls: 'verify-full',
    caFile: '',
  });
  expect(parse('mariadb://ann@[::1]')).toMatchObject({ host: '::1', port: 3306, tls: 'disable' });
  expect(parse('mysql://ann@127.0.0.1.example').tls).toBe('verify-full');
  expect(parse('mysql://ann@localhost?sslmode=require').tls).toBe('verify-full');
});

test('a connection survives being written as a URL', () => {
  const connection = { ...parse('mysql://a@[::1]?sslrootcert=my%20ca.pem'), password: '%@/# é' };
  expect(parse(formatConnectionUrl(connection))).toEqual(connection);
});

test.each([
  'postgres://ann:12/secret@db.example/x',
  'postgres://ann:12#secret@db.example/x',
  'postgres://ann:secret%@db.example/x',
  'postgres://ann@db.example/x?secret=1',
  'postgres://ann:secret@db.example/x?sslmode=prefer',
  'postgres://ann:secret@db.example/x?sslmode=verify-ca',
  'oracle://ann:secret@db.example/x',
  'host=db.example password=secret',
])('%s is refused without being repeated', (url) => {
  expect(() => parse(url)).toThrow(/^KINDLING_DB_X is not valid(?!.*secret)/);
});
