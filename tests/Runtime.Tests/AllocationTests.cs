using System.Net.Sockets;
using Stressloop.Harness;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Runtime.Tests;

/// <summary>They run alone, because a collection that another test brings on is counted against this thread.</summary>
[Collection("real time")]
public sealed class AllocationTests
{
    [Fact]
    public void The_armed_loop_allocates_nothing_through_a_stall_an_edit_and_a_trip()
    {
        // The first pass loads what the program's warm-up would.
        long[] allocated = [.. Enumerable.Range(0, 2).Select(_ =>
        {
            var run = new VirtualRun(Configs.Steel, 1);
            var tuning = new Tuning(1, run.Revision.Plan.Law with { TargetStressMpa = 60 });
            run.Between = cycle =>
            {
                run.Stall(cycle == 100 ? 20 : 0);
                run.Loop.Mailbox.Tuning = cycle > 200 ? tuning : null;
                run.Rig.StopCircuitClosed = cycle < 800;
            };
            return run.Run().Loop.Figures.AllocatedBytes;
        })];
        Assert.Equal(0, allocated[1]);
    }

    [Fact]
    public void Nor_do_the_recorder_and_the_answer_to_a_poll()
    {
        using var scratch = new Scratch();
        var run = new VirtualRun(Configs.Steel, 2);
        var revisions = new Revisions(run.Loop, run.Revision);
        using var status = new StatusWriter(run.Loop, revisions);
        using var socket = new ControlSocket(scratch.PathOf("control.sock"));
        Responder respond = new Commands(run.Loop, revisions, status).Respond;
        var recorder = new Recorder(run.Log, new SingleFile(scratch.PathOf("a.slrec")), DateTimeOffset.UnixEpoch);
        var (allocated, answer) = (new List<long>(100), new byte[200_000]);
        run.Between = cycle =>
        {
            if (cycle % 100 != 99)
                return;
            using var client = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            client.Connect(new UnixDomainSocketEndPoint(scratch.PathOf("control.sock")));
            bool asksStatus = cycle % 200 == 99;
            client.Send(asksStatus ? "status\n"u8 : "trace 0\n"u8);
            long before = GC.GetAllocatedBytesForCurrentThread();
            socket.Serve(respond, waitMs: 60_000);
            recorder.Drain();
            allocated.Add(GC.GetAllocatedBytesForCurrentThread() - before);
            var json = answer.AsSpan(0, client.Receive(answer));
            if (asksStatus)
                Assert.Equal(cycle, SavedJson.Read<ControllerStatus>(json).Cycles);
            else
                Assert.InRange(SavedJson.Read<Trace>(json).Cycles.Count, 100, Trace.MostCycles);
        };
        run.Run();
        recorder.Finish();
        Assert.Equal(0, allocated.Skip(3).Sum());
    }
}
