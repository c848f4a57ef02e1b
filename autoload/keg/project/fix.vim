" Description: :KegFix. The daemon works out the texts, and a job of Vim's writes them.

let s:run = {}
let s:failures = []
let s:changed = []

function! keg#project#fix#Failures() abort
    return copy(s:failures)
endfunction

function! keg#project#fix#Changed() abort
    return copy(s:changed)
endfunction

function! keg#project#fix#IsRunning() abort
    return !empty(s:run)
endfunction

function! s:RealPath(buffer) abort
    return resolve(keg#buffer#Path(a:buffer))
endfunction

" This uses :edit, which refuses a modified buffer. Returns why it failed, or ''.
function! s:ReloadCurrent() abort
    let l:edit = {'start': 0, 'end': line('$'), 'lines': readfile(keg#buffer#Path(bufnr('')))}
    let l:positions = keg#buffer#positions#Save([l:edit])
    let l:undoreload = &undoreload

    try
        " However long the file is, one `u` brings back its old text.
        set undoreload=-1
        silent keepalt keepjumps edit
    catch
        return substitute(v:exception, '^Vim(\a*):', '', '')
    finally
        let &undoreload = l:undoreload
    endtry

    call keg#buffer#positions#Restore(l:positions)
    call keg#buffer#edit#NoteFix()

    return ''
endfunction

function! s:Reload(buffer) abort
    if getbufvar(a:buffer, '&modified')
        return 'It was fixed on disk just as you began to edit it.'
    endif

    let l:reason = keg#buffer#Try(a:buffer, function('keg#buffer#WithEvents', [function('s:ReloadCurrent')]))

    return l:reason is# '' ? '' : 'It was fixed on disk, but not reloaded. ' . l:reason
endfunction

function! s:Finish(run, summary) abort
    let s:run = {}
    let s:changed = map(copy(get(a:run, 'changed', [])), 'fnamemodify(v:val.filename, '':.'')')
    " A name is easier to read, and to fit on the line, without the working directory.
    let l:here = fnamemodify('.', ':p')
    let s:failures = map(a:run.failures, 'stridx(v:val, l:here) == 0 ? v:val[len(l:here) :] : v:val')

    if keg#project#lint#IsCurrent()
        call keg#ui#message#Protect(a:summary)
    endif

    if empty(s:failures)
        call keg#ui#message#Info(a:summary)
    else
        let l:more = len(s:failures) - 1
        call keg#ui#message#Warn(a:summary . ' ' . s:failures[0], l:more ? printf(' (%d more in :KegInfo)', l:more) : '')
    endif
endfunction

function! s:Summary(run, fixed) abort
    return printf('Fixed %d of %s.', a:fixed, keg#ui#message#Count(a:run.files, 'file', 'files'))
endfunction

" Returns the end of the message. A list that follows the project stays the current one.
function! s:ListChanged(run) abort
    if empty(a:run.changed)
        return ''
    endif

    let l:is_live = keg#project#lint#IsCurrent()
    call setqflist([], ' ', {'title': ':KegFix', 'items': a:run.changed})

    if l:is_live
        silent colder

        return ' :cnewer lists them.'
    endif

    call keg#project#quickfix#OpenWindow()

    return ''
endfunction

function! s:AfterWrites(run, exit_code, output) abort
    " The job may have died half-way, so the disk tells what has to be reloaded.
    for l:buffer in keg#project#Buffers()
        let l:path = s:RealPath(l:buffer)

        if has_key(a:run.written, l:path) && filereadable(l:path)
        \&& keg#save#disk#Content(l:path) !=# get(a:run.contents, l:buffer, [])
            let l:reason = s:Reload(l:buffer)
            call extend(a:run.failures, empty(l:reason) ? [] : [l:path . ': ' . l:reason])
        endif
    endfor

    let l:report = keg#daemon#wire#Decode(matchstr(a:output, '^{"failures":'))

    if empty(l:report)
        call insert(a:run.failures, keg#daemon#job#Error(a:exit_code, a:output).message)

        return s:Finish(a:run, 'The writes were cut short.')
    endif

    call extend(a:run.failures, l:report.failures)
    let a:run.changed = map(filter(copy(a:run.writes), 'index(l:report.failed, v:key) < 0'), {_, write ->
    \   {'filename': keg#ale#MapPath(write.path, a:run.mappings), 'lnum': write.line, 'text': 'Fixed.'}
    \})
    call s:Finish(a:run, s:Summary(a:run, len(a:run.changed)) . s:ListChanged(a:run))
endfunction

" Leaves out the files of modified buffers, and a second name of the same file.
function! s:SafeWrites(run, writes) abort
    let [l:due, l:modified] = [[], {}]
    let l:named = keg#project#Modified(a:run.paths)

    for l:buffer in filter(keg#project#Buffers(), 'getbufvar(v:val, ''&modified'')')
        let l:modified[s:RealPath(l:buffer)] = l:buffer
    endfor

    for l:write in a:writes
        let l:path = resolve(keg#ale#MapPath(l:write.path, a:run.mappings))

        if has_key(l:modified, l:path)
            call add(l:named, l:modified[l:path])
        elseif !has_key(a:run.written, l:path)
            let a:run.written[l:path] = 1
            call add(l:due, l:write)
        endif
    endfor

    let l:names = map(uniq(sort(l:named, 'n')), 'keg#buffer#Path(v:val)')
    call extend(a:run.failures, map(l:names, 'v:val . '': Left alone, since its buffer is modified.'''), 0)

    return l:due
endfunction

function! s:ShowDiff(run) abort
    let l:lines = map(copy(a:run.failures), '''# '' . v:val')

    for l:write in a:run.writes
        let l:name = strtrans(fnamemodify(keg#ale#MapPath(l:write.path, a:run.mappings), ':.'))
        call extend(l:lines, ['--- a/' . l:name, '+++ b/' . l:name] + l:write.diff)
    endfor

    let s:run = {}

    if !empty(l:lines)
        call keg#ui#scratch#Open('keg-diff', 'botright', l:lines)
        setlocal syntax=diff
    endif

    call keg#ui#message#Info(printf('Would fix %d of %s. Nothing was written.', len(a:run.writes), keg#ui#message#Count(a:run.files, 'file', 'files')))
endfunction

function! s:Write(run, result) abort
    if a:run isnot s:run || get(a:run, 'is_writing')
        return
    endif

    call extend(a:run, {'files': a:result.files, 'failures': copy(a:result.failures), 'written': {}, 'contents': {}})
    let l:writes = s:SafeWrites(a:run, a:result.writes)
    let [a:run.writes, a:run.buffer] = [l:writes, keg#daemon#job#BufferWith(a:run.host, a:run.buffer)]

    if a:run.is_preview
        return s:ShowDiff(a:run)
    elseif empty(l:writes)
        return s:Finish(a:run, s:Summary(a:run, 0))
    elseif !a:run.buffer
        return s:Finish(a:run, 'Nothing was written: the buffer''s wrapper or Node has gone.')
    endif

    for l:buffer in filter(keg#project#Buffers(), 'has_key(a:run.written, s:RealPath(v:val))')
        let a:run.contents[l:buffer] = keg#save#disk#Content(s:RealPath(l:buffer))
    endfor

    try
        let l:input = keg#daemon#job#Input(a:run.buffer, keg#daemon#wire#Encode({'writes': l:writes}))
    catch /^keg: \|E482\|E80\|E677/
        return s:Finish(a:run, 'Nothing was written: the fixes could not be handed over. Try fewer paths.')
    endtry

    let l:command = keg#daemon#job#Command(a:run.buffer, ['bin/keg', 'vim-write']) . l:input
    call keg#daemon#job#Run(a:run.buffer, l:command, {code, output -> keg#async#wait#WhenIdle(function('s:AfterWrites', [a:run, code, output]))})
    let a:run.is_writing = 1
endfunction

function! s:OnReply(run, reply) abort
    if has_key(a:reply, 'error')
        let s:run = {}

        return keg#ui#message#Warn(a:reply.error.message)
    endif

    " In Insert mode a buffer is about to be modified.
    call keg#async#wait#WhenIdle(function('s:Write', [a:run, a:reply.result]))
endfunction

function! s:OnProgress(progress) abort
    call keg#ui#message#Progress(printf('Fixing: %d%%. :KegFix! cancels.', 100 * a:progress.done / a:progress.total))
endfunction

function! keg#project#fix#Fix(cancels, words) abort
    if get(s:run, 'is_writing')
        return keg#ui#message#Warn('The fixes are being written already.')
    endif

    let l:was_running = !empty(s:run)
    call keg#daemon#request#Cancel(get(s:run, 'request'))
    let s:run = {}

    if a:cancels
        return keg#ui#message#Info(l:was_running ? 'Cancelled. Nothing was written.' : 'Nothing is running.')
    endif

    let [l:buffer, l:parsed] = [bufnr(''), keg#project#arguments#Parse(a:words, ['--diff', '--dry-run', '--fix-dry-run', '--quiet', '--no-format'])]
    let l:run = {
    \   'is_preview': match(keys(l:parsed.own), 'diff\|dry-run') >= 0,
    \   'buffer': l:buffer,
    \   'host': keg#daemon#job#Host(l:buffer),
    \   'paths': l:parsed.paths,
    \   'mappings': keg#project#Mappings(l:buffer),
    \}
    let s:run = l:run
    call keg#ui#message#Progress('Looking for files. :KegFix! cancels.')
    let l:message = keg#project#arguments#Message(l:buffer, 'fix-paths', l:parsed)
    let l:message.asDiff = l:run.is_preview ? v:true : v:false
    let l:message.formats = has_key(l:parsed.own, '--no-format') ? v:false : v:true
    let l:run.request = keg#daemon#request#Send(l:buffer, l:message, function('s:OnReply', [l:run]), function('s:OnProgress'))
endfunction
