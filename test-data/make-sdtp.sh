#!/bin/sh
# Made sdtp-v1/state, which stands for what providers have stored and is never made again. The provider is
# killed, so that its last transactions are still in the write-ahead log.
set -e
here=$(cd "$(dirname "$0")" && pwd)
sciconv="node $here/../packages/cli/bin/sciconv.js sdtp"
work=$(mktemp -d)
cd "$work"
openssl req -x509 -newkey rsa:2048 -noenc -keyout bob.key -out bob.pem -subj /O=Archive/CN=bob \
  -addext subjectAltName=IP:127.0.0.1 2> /dev/null
cat > provider.json <<END
{ "port": 0, "cert": "bob.pem", "key": "bob.key", "ca": "bob.pem", "state": "state", "expiryDays": 36500,
  "register": { "until": "2999-01-01T00:00:00Z" },
  "subscribers": [{ "name": "alice", "dn": "CN=alice,O=Archive" },
                  { "name": "bob", "dn": "CN=bob,O=Archive", "checksum": "md5" }] }
END
printf one > one.txt
printf two > twö.txt
$sciconv stage --config provider.json --tag stream=prod --tag Version=061 --group --extra '{"Format":"text"}' one.txt twö.txt
$sciconv stage --config provider.json --subscriber bob one.txt
mkfifo started
$sciconv serve --config provider.json > started &
read -r _ _ url < started
for request in "PUT $url/register" "DELETE $url/files/1" "DELETE $url/files/3"; do
  curl -sSf --noproxy '*' --cacert bob.pem --cert bob.pem --key bob.key -X $request
done
kill -KILL $!
rm -r state/locks
mv state "$here/sdtp-v1/"
rm -r "$work"
