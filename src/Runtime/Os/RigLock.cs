using System.IO.Hashing;
using System.Net.Sockets;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Runtime.Os;

/// <summary>
/// Keeps a second program on this PC off a rig's ports, addresses and pins. A claim is the name of an abstract socket: it holds
/// across users, needs no writable folder, and goes with the process however that ends.
/// </summary>
public sealed class RigLock : IDisposable
{
    private readonly List<IDisposable> claims = [];

    /// <exception cref="InputException">Another process holds one of the resources.</exception>
    public RigLock(IEnumerable<string> resources)
    {
        foreach (string resource in resources.Distinct())
        {
            try
            {
                Claim($"stressloop-rig-{Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(resource)))}");
            }
            catch (SocketException e)
            {
                Dispose();
                throw new InputException($"{resource}: is in use by another stressloop on this PC; end that one first", e);
            }
        }
    }

    public void Dispose() => claims.ForEach(claim => claim.Dispose());

    private void Claim(string name)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        claims.Add(socket);
        socket.Bind(new UnixDomainSocketEndPoint('\0' + name));
    }
}
