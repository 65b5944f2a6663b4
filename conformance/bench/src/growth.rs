//! How Tegula's times change with more threads and with more work.

use crate::comparison::Comparison;
use crate::rounds::alternate;
use crate::scenes::{TENFOLD, THROUGHPUT};
use crate::workload::Workload;
use anyhow::Result;

const MANY_CORES: f64 = 16.0;

impl Comparison {
    /// Compares one thread with two, and applies Amdahl's law to the share of a frame that only the
    /// caller runs.
    pub fn threads(&self) -> Result<()> {
        println!(
            "| scene                  | 1 thread ms | 2 threads ms |  ratio | serial | 16 cores, estimated |"
        );
        println!(
            "| ---------------------- | ----------: | -----------: | -----: | -----: | ------------------: |"
        );
        for scene in THROUGHPUT {
            let measure =
                |index: usize| scene.on_threads(&self.drivers[0], index + 1, self.seconds);
            let Some([[one, _], [two, serial]]) = alternate(self.rounds, measure)? else { break };
            let (name, ratio, percent) = (scene.name(), one / two, 100.0 * serial);
            let at_most = 1.0 / (serial + (1.0 - serial) / MANY_CORES);
            println!(
                "| {name:22} | {one:11.2} | {two:12.2} | {ratio:5.2}x | {percent:5.1}% | {at_most:18.1}x |"
            );
        }
        println!();
        Ok(())
    }

    pub fn tenfold(&self) -> Result<()> {
        println!(
            "| ten times the          | scene                  |     ms | tenfold ms |  ratio |"
        );
        println!(
            "| ---------------------- | ---------------------- | -----: | ---------: | -----: |"
        );
        for (what, scenes) in TENFOLD {
            let time =
                |index: usize| Ok([scenes[index].frame_time(&self.drivers[0], self.seconds)?]);
            let Some([[once], [tenfold]]) = alternate(self.rounds, time)? else { break };
            let (name, ratio) = (scenes[0].name(), tenfold / once);
            println!("| {what:22} | {name:22} | {once:6.2} | {tenfold:10.2} | {ratio:5.2}x |");
        }
        println!();
        Ok(())
    }
}
