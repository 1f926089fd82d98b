using System.CommandLine;

namespace Stressloop.Cli;

/// <summary>One of the program's commands. Bad input is thrown as <see cref="Config.InputException"/>.</summary>
internal interface ICliCommand
{
    Command Build();
}
