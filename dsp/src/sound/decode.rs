//! Audio files to samples.

use std::io::{Cursor, ErrorKind};
use std::path::Path;

use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::formats::probe::Hint;
use symphonia::core::io::MediaSourceStream;

use super::Sound;

const UNKNOWN: &str = "it is not a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file";

pub(super) fn decode(path: &Path) -> Result<Sound, String> {
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    let bytes = super::wav::as_plain_wav(&bytes).unwrap_or(bytes);
    let stream = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(explain)?;
    let track = format.default_track(TrackType::Audio).ok_or(UNKNOWN)?;
    let parameters = track.codec_params.as_ref().and_then(|p| p.audio()).ok_or(UNKNOWN)?;
    let sample_rate =
        parameters.sample_rate.filter(|rate| *rate > 0).ok_or("it has no sample rate")?;
    let mut channels = vec![Vec::new(); parameters.channels.as_ref().map_or(0, |c| c.count())];
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &Default::default())
        .map_err(explain)?;
    let (track, mut packet_channels) = (track.id, Vec::<Vec<f32>>::new());
    loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id == track => packet,
            Ok(Some(_)) => continue,
            // A recording that was cut off, or whose header was never finished, has what it has.
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Ok(None) => break,
            Err(error) => return Err(explain(error)),
        };
        decoder.decode(&packet).map_err(explain)?.copy_to_vecs_planar(&mut packet_channels);
        channels.resize(channels.len().max(packet_channels.len()), Vec::new());
        for (channel, samples) in channels.iter_mut().zip(&packet_channels) {
            channel.extend(samples);
        }
    }
    Ok(Sound { sample_rate, channels })
}

fn explain(error: Error) -> String {
    match error {
        Error::Unsupported(what) if what.contains("probe") => UNKNOWN.to_owned(),
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            "it ends before its sound begins".to_owned()
        }
        other => other.to_string(),
    }
}
